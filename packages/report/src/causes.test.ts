import { causesOf } from './causes';

const titles = (...messages) =>
  causesOf(messages.map(([messageId, message]): any => ({ kind: 'withheld', id: 'goto', messageId, message }))).map(
    ({ title, members }) => `${members.length} ${title}`,
  );

test('a title is what the messages have in common, and the commonest comes first', () => {
  expect(
    titles(
      ['rare', 'x stays'],
      ['loop', 'GO TO 10 in main stays, because it enters a loop'],
      ['loop', 'GO TO 25 in the main program stays, because it enters a loop'],
      ['loop', 'GO TO 7 in step stays, because it enters a loop'],
    ),
  ).toEqual(['3 GO TO … in … stays, because it enters a loop', '1 x stays']);
});

test('messages that share nothing are named by the first', () => {
  expect(titles(['any', 'one reason'], ['any', 'quite another'])).toEqual(['2 one reason']);
});
