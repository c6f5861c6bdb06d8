import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

// For the library, and for the tests' own view of the platform.
require('./macos.cjs').imitateMacOS();
// For the command line.
process.env.NODE_OPTIONS = `--require ${JSON.stringify(require.resolve('./macos.cjs'))}`;
// Where no locale is set, the product picks one that every Mac has and Debian may lack.
process.env.LANG = 'C.UTF-8';
// Suites that need Linux are meant to be skipped here.
delete process.env.REQUIRE_TOOLS;
