// Stands in for string-width in the bundle. yargs lays out the help on every run, and measuring that by the rules of
// Unicode takes longer than the rest of the start-up. Our help is ASCII.
module.exports = (text) => text.length;
