import { readFileSync } from 'node:fs';
import { failsTheRun, type Result, type Run, STATUSES, type StepResult } from '../../runner/result.js';
import { asciicastOf } from '../artifacts.js';
import { failureLines, problemLines } from '../failure-text.js';
import { formatSeconds, LABELS, remarksOn, summaryLine, titleOf } from '../result-text.js';
import { html, Markup } from './markup.js';
import { screenMarkup } from './screen.js';

// Nothing may be fetched; the player needs WebAssembly.
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval'; style-src 'unsafe-inline'; img-src data:; font-src data:";

/** One file that needs no network: failures first, each step's screen, and a replay. */
export function htmlReport(run: Run): string {
  const asset = (name: string): Markup => new Markup(readFileSync(new URL(name, import.meta.url), 'utf8'));
  const rank = (result: Result): number =>
    failsTheRun(result) ? 0 : result.status === 'passed' ? 2 : result.status === 'skipped' ? 3 : 1;
  const results = run.results.toSorted((a, b) => rank(a) - rank(b));
  const filters = STATUSES.filter((status) => run.summary[status] > 0).map(
    (status) =>
      html`<label class="${LABELS[status].colour}"><input type="checkbox" value="${status}" checked> ${run.summary[status]} ${LABELS[status].counted}</label>`,
  );
  const facts = [
    run.startedAt.replace('T', ' ').replace(/\.\d+Z/, ' UTC'),
    formatSeconds(run.durationMs),
    run.shard && `shard ${run.shard.index}/${run.shard.total}`,
    run.interrupted && 'interrupted',
  ];
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>shellandtest: ${summaryLine(run)}</title>
<style>${asset('report.css')}</style>
</head>
<body>
<header>
<h1>shellandtest</h1><span class="dim">${facts.filter(Boolean).join(' · ')}</span>
<form>${filters}<input type="search" placeholder="Filter by name" aria-label="Filter by name"></form>
</header>
<main>
${run.problems.map((problem) => html`<section class="problem"><b class="label red">INVALID</b><pre>${problemLines(problem).join('\n')}</pre></section>`)}
${results.map(resultMarkup)}
</main>
<script>${asset('report.js')}</script>
</body>
</html>
`.text;
}

function resultMarkup(result: Result): Markup {
  const { status, reason, durationMs, description, failures, earlierFailures, steps, recording, output, tags } = result;
  const { label, colour } = LABELS[status];
  const facts = [...tags.map((tag) => `#${tag}`), reason, status !== 'skipped' && formatSeconds(durationMs)]
    .filter(Boolean)
    .join(' · ');
  const failedStep = steps.find((step) => step.status === 'failed');
  const shown = status === 'flaky' ? earlierFailures : failures;
  return html`<details class="result" data-status="${status}"${failsTheRun(result) && html` open`}>
<summary><b class="label ${colour}">${label}</b><span class="title">${titleOf(result)}</span><span class="dim">${facts}</span></summary>
${description && html`<p>${description}</p>`}
${shown.map((failure) => html`<pre class="failure">${failureLines({ ...failure, screen: undefined }).join('\n')}</pre>${failure.screen && !failedStep?.screen && screenMarkup(failure.screen)}`)}
${remarksOn(result).map((remark) => html`<p class="dim">${remark}</p>`)}
<div class="panes">
${steps.length > 0 && html`<ol class="steps">${steps.map(stepMarkup)}</ol>`}
${
  recording &&
  html`<div class="replay" data-cast="${asciicastOf(result, recording)}">
<div class="player"></div>
${failedStep && html`<button type="button" class="to-failure" data-at="${endOf(failedStep)}">Jump to the failing step</button>`}
${recording.truncated && html`<p class="dim">The recording ends early: there was too much output.</p>`}
</div>`
}
</div>
${output && html`<details class="output"><summary>Output</summary><pre>${output}</pre></details>`}
</details>`;
}

function stepMarkup(step: StepResult): Markup {
  const { status, description, durationMs, screen } = step;
  const mark = { passed: '✓', failed: '✗', 'not-run': '–' }[status];
  return html`<li><details class="step ${status}"${status === 'failed' && html` open`}>
<summary${status !== 'not-run' && html` data-at="${endOf(step)}"`}><span class="mark">${mark}</span> ${description} <span class="dim">${status === 'not-run' ? 'not run' : `${Math.round(durationMs)} ms`}</span></summary>
${screen && screenMarkup(screen)}
</details></li>`;
}

function endOf({ startMs, durationMs }: StepResult): number {
  return (startMs + durationMs) / 1000;
}
