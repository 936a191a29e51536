// Answers the questions of tests/regex/internal/engines.rs with Node's RegExp.

const decode = (codes) => String.fromCodePoint(...codes.split('.').filter(Boolean).map((code) => parseInt(code, 16)));

function answer(source, flags, texts) {
  let searching;
  try {
    searching = new RegExp(source, flags + 'dg');
  } catch {
    return 'error';
  }
  const sticky = flags.replace('y', '') + 'dy';
  const [attempting, whole] = [source, `(?:${source})(?![\\s\\S])`].map((pattern) => new RegExp(pattern, sticky));
  const at = (pattern, text, offset) => ((pattern.lastIndex = offset), pattern.exec(text));
  return texts.map((text) => {
    const symbols = /[uv]/.test(flags) ? [...text] : text.split('');
    const offsets = [0];
    symbols.forEach((symbol) => offsets.push(offsets.at(-1) + symbol.length));
    const spans = (found) => [...(found?.indices ?? [])].map((span) => span?.map((end) => offsets.indexOf(end)).join(':') ?? '-');
    const ends = offsets.map((offset) => (at(attempting, text, offset) ? offsets.indexOf(attempting.lastIndex) : '-'));
    const [first, full] = [at(searching, text, 0), at(whole, text, 0)];
    searching.lastIndex = 0;
    const all = [...text.matchAll(searching)].map(spans).join('|');
    return `${Number(Boolean(full))};${spans(first)};${ends};${spans(full)};${all}`;
  }).join(' ');
}

let texts = [];
for (const line of require('fs').readFileSync(0, 'utf8').split('\n').filter(Boolean)) {
  const [kind, first, second] = line.split('\t');
  if (kind === 'texts') texts = second.split(',').map(decode);
  else console.log(answer(decode(second), first, texts));
}
