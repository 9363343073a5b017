import { differencesOf, replayFlights } from './replay.js';

const count = (amount: number): string => amount.toLocaleString('en-US');

console.error('Training up to 28 June 2001, and replaying the 29th over HTTP...');
const replay = await replayFlights({
  trainFrom: '2001-01-01',
  from: '2001-06-29',
  to: '2001-06-30',
});
const { trainedCount, served } = replay;
const differences = differencesOf(replay);

console.log(served[served.length >> 1]);
console.log(
  `Trained on ${count(trainedCount)} flights, and served ${count(served.length)}. ` +
    `Of their ${count(served.length * Object.keys(served[0]).length)} values, ` +
    `${count(differences.length)} differ from the batch table's.`,
);
console.log(
  'Flights: U.S. Bureau of Transportation Statistics. Airports: Data.gov. Both from vega-datasets.',
);
process.exitCode = differences.length === 0 ? 0 : 1;
