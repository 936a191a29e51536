// Answers the questions of tests/regex/internal/members.rs with Node's RegExp.

const ends = ([run]) => `${run.codePointAt(0)}-${[...run.slice(-2)].at(-1).codePointAt(0)}`;

let text = '';
for (const line of require('fs').readFileSync(0, 'utf8').split('\n').filter(Boolean)) {
  const [kind, flags, codes] = line.split('\t');
  const decoded = codes.split('.').map((code) => String.fromCodePoint(parseInt(code, 16))).join('');
  if (kind === 'texts') {
    text = decoded;
    continue;
  }
  try {
    console.log([...text.matchAll(new RegExp(decoded, flags + 'g'))].map(ends).join(' '));
  } catch {
    console.log('error');
  }
}
