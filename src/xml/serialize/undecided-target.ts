import type { Attributes, Frame, Target } from './target';

/** Holds back what comes before the first element or real text, which decides between XML and HTML. */
export class UndecidedTarget implements Target {
  private readonly held: ((target: Target) => void)[] = [];

  /** @param choose Gives the real target, and sends all further calls to it. */
  constructor(private readonly choose: (method: 'xml' | 'html') => Target) {}

  startTag(element: Frame, attributes: Attributes): void {
    const { key } = element.name!;
    this.decide(key.length === 4 && key.toLowerCase() === 'html' ? 'html' : 'xml').startTag(element, attributes);
  }

  endTag(element: Frame): void {
    this.decide('xml').endTag(element);
  }

  text(text: string, parent: Frame): void {
    this.anyText(text, (target) => target.text(text, parent));
  }

  unescaped(text: string): void {
    this.anyText(text, (target) => target.unescaped(text));
  }

  comment(text: string): void {
    this.held.push((target) => target.comment(text));
  }

  instruction(name: string, data: string): void {
    this.held.push((target) => target.instruction(name, data));
  }

  end(): void {
    this.decide('xml').end();
  }

  private anyText(text: string, write: (target: Target) => void): void {
    this.held.push(write);
    if (/[^ \t\r\n]/.test(text)) this.decide('xml');
  }

  private decide(method: 'xml' | 'html'): Target {
    const target = this.choose(method);
    for (const write of this.held) write(target);
    return target;
  }
}
