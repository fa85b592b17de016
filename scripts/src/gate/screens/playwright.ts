// The part of Playwright that is used here. Its own types are absent wherever it is not installed.

export interface Locator {
  first(): Locator;
  isVisible(): Promise<boolean>;
  isEnabled(): Promise<boolean>;
  click(): Promise<void>;
  fill(text: string): Promise<void>;
}

export interface PageRequest {
  url(): string;
  resourceType(): string;
  failure(): { errorText: string } | null;
}

interface PageEvents {
  pageerror: Error;
  request: PageRequest;
  requestfinished: PageRequest;
  requestfailed: PageRequest;
  response: { url(): string; status(): number };
}

export interface BrowserPage {
  on<Name extends keyof PageEvents>(name: Name, listener: (event: PageEvents[Name]) => void): void;
  setDefaultTimeout(ms: number): void;
  addInitScript(script: string): Promise<unknown>;
  goto(url: string): Promise<unknown>;
  evaluate(script: string): Promise<unknown>;
  locator(selector: string): Locator;
  screenshot(options: object): Promise<Buffer>;
  close(): Promise<void>;
  clock: {
    install(options: { time: number }): Promise<void>;
    pauseAt(time: number): Promise<void>;
    runFor(ms: number): Promise<void>;
  };
}

export interface Browser {
  /** In a profile of its own, with no cookies or storage from any other. */
  newPage(options: object): Promise<BrowserPage>;
  close(): Promise<void>;
}

export interface Playwright {
  chromium: { launch(options: object): Promise<Browser> };
}
