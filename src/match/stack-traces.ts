const SIGNS = {
  Python: /^[\s|]*(?:\S*Exception Group )?.*Traceback \(most recent call last\):/m,
  Go: /^goroutine \d+ .*\[[^\]]+\]:$/m,
  Rust: /\bthread '[^']*' (?:\(\d+\) )?panicked at /,
  Java: /^\s+at [\w$./<>]+\((?:[\w$]+\.\w+:\d+|Native Method|Unknown Source)\)$/m,
  Node: /^\s+at (?:.+ \()?(?:file:|node:|\/|[A-Za-z]:\\|\[eval\]).*:\d+:\d+\)?(?: \{)?$/m,
  Ruby: /^(?:\s+from )?\S+:\d+:in [`'][^']+'/m,
};

/** The language whose stack trace is in the text, and a line of it. */
export function stackTraceIn(text: string): { language: string; line: string } | undefined {
  for (const [language, sign] of Object.entries(SIGNS)) {
    const line = sign.exec(text)?.[0].trim();
    if (line) return { language, line };
  }
  return undefined;
}
