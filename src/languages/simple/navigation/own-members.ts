// The properties, getters and methods of users' objects. What JavaScript itself supplies is never among them.

const HIDDEN = new Set(['constructor', 'prototype', '__proto__', 'caller', 'callee', 'arguments']);
const nativeFunctions = new WeakMap<object, boolean>();

export function isHidden(name: string): boolean {
  return HIDDEN.has(name);
}

function isNative(value: unknown): boolean {
  if (typeof value !== 'function') return false;
  let native = nativeFunctions.get(value);
  if (native === undefined) {
    // A bound function shows no source either, but it is somebody's own.
    native = !value.name.startsWith('bound ') && /\[native code\]\s*\}$/.test(Function.prototype.toString.call(value));
    nativeFunctions.set(value, native);
  }
  return native;
}

/** The next object to look in, short of the prototypes of JavaScript's own classes. */
function parentOf(owner: object): object | undefined {
  const parent = Object.getPrototypeOf(owner) as object | null;
  return parent === null || (Object.hasOwn(parent, 'constructor') && isNative(parent.constructor)) ? undefined : parent;
}

export function hasMember(value: object, name: string): boolean {
  if (HIDDEN.has(name) || !(name in value)) return false;
  let owner: object | undefined = value;
  while (owner && !Object.hasOwn(owner, name)) owner = parentOf(owner);
  return owner !== undefined && !isNative(Object.getOwnPropertyDescriptor(owner, name)!.value);
}

export function memberNames(value: object): string[] {
  const parent = parentOf(value);
  return [
    ...Object.getOwnPropertyNames(value).filter((name) => !HIDDEN.has(name)),
    ...(parent ? memberNames(parent) : []),
  ];
}
