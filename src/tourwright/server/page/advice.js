// The library words its advice for the command line. Here the advice is dropped, and a button does the same.

const FLAG = /(?<![^\s(])--([a-z][a-z-]+)/;
const QUOTED = /(?<![\p{L}\p{N}])'[^']*'/gu;

/**
 * With what it quotes hidden, since a user's own text may look like a flag.
 * @param {string} message
 */
const masked = (message) => message.replace(QUOTED, (text) => "_".repeat(text.length));

/** @param {string} message */
export function plainly(message) {
  let text = message;
  const remove = (/** @type {RegExp} */ pattern) => {
    for (const found of [...masked(text).matchAll(pattern)].reverse()) {
      if (FLAG.test(found[0])) text = text.slice(0, found.index) + text.slice(found.index + found[0].length);
    }
  };
  remove(/ ?\([^()]*\)/g);
  remove(/[;.] (?:(?![;.] ).)*/g);
  for (let found = FLAG.exec(masked(text)); found; found = FLAG.exec(masked(text))) {
    text =
      text.slice(0, found.index) + found[1].replaceAll("-", " ") + text.slice(found.index + found[0].length);
  }
  // A message that begins with a file's name keeps its spelling.
  return text.replace(/^[a-z](?=[a-z]* )(?![^:,]*\.\w+[:,])/, (first) => first.toUpperCase());
}

/** @type {[RegExp, string, (value: string) => Record<string, unknown>][]} */
const REMEDIES = [
  [/--skip-bad-rows/, "Go on without the bad rows", () => ({ skip_bad_rows: true })],
  [/--visible-rows/, "Leave the hidden rows out", () => ({ visible_rows: true })],
  [/--service-unit min/, "They are minutes", () => ({ service_unit: "min" })],
  [/--lon-first/, "The longitude is first", () => ({ lon_first: true })],
  [/--east O/, "O is east", () => ({ east: "O" })],
  [/--mirror/, "Costs are the same both ways", () => ({ mirror: true })],
  [/--format (matrix)/, "They are costs", (format) => ({ format })],
  [/--format (pairs)/, "They are pairs with a cost", (format) => ({ format })],
  [/--format (stops)/, "They are stops", (format) => ({ format })],
  [/--hash-rows (stops|comments)/, "Read those rows as $", (rows) => ({ hash_rows: rows })],
  [/--costs (\w+) takes/, "Use the $", (costs) => ({ costs })],
  [/--costs chooses another, such as '([^']+)'/, "Use “$”", (costs) => ({ costs })],
  [/layer .*--sheet chooses another, such as '([^']+)'/, "Read “$”", (sheet) => ({ sheet })],
  [/--crs (EPSG:\d+) gives/, "Convert to degrees", (crs) => ({ crs })],
];

/**
 * What a message offers, as options for reading the file again.
 * @param {string} message
 */
export function remedies(message) {
  return REMEDIES.flatMap(([pattern, label, options]) => {
    const found = pattern.exec(message);
    return found ? [{ label: label.replace("$", () => found[1]), options: options(found[1]) }] : [];
  });
}
