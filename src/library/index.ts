export type { Failure, Result } from '../runner/result.js';
export { ShellandtestError } from './errors.js';
export { defineCommand, launch, run } from './launch.js';
export { formatResult, runScenario, runScenarios } from './run-scenario.js';
export type { Command, DefinedCommand, Input, Match, Options, Outcome, Scenario, Session } from './types.js';
