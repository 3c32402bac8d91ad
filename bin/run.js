#!/usr/bin/env node
const { main } = require('./load.js').load('./main.js');

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error) => {
  if (error.code !== 'EPIPE') throw error;
});
main(process.argv.slice(2)).then((code) => (process.exitCode = code));
