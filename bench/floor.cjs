// The least that a caching converter in Node must do: start, then read and hash the files that it is given.
const { createHash } = require('node:crypto');
const { readFileSync } = require('node:fs');

for (const path of process.argv.slice(2)) createHash('sha256').update(readFileSync(path)).digest();
