// A made-up .osm.pbf file: two villages on one road, each with a Church Street.

const varint = (value) => (value < 128 ? [value] : [(value % 128) + 128, ...varint(Math.floor(value / 128))]);
const signed = (value) => varint(value < 0 ? -2 * value - 1 : 2 * value);
const field = (number, bytes) => [8 * number + 2, ...varint(bytes.length), ...bytes];
const deltas = (values) => values.flatMap((value, at) => signed(value - (values[at - 1] ?? 0)));

/** The latitude and longitude of a place so many metres east and north of the depot. */
export const degrees = (east, north) => [10 + north / 111_195, 10 + east / 109_506];

export function twoVillages() {
  const [strings, nodes, ways] = [[""], [], []];
  const string = (text) => (strings.includes(text) ? strings.indexOf(text) : strings.push(text) - 1);
  const node = (east, north, tags = {}) =>
    nodes.findIndex((own) => own.east === east && own.north === north) + 1 || nodes.push({ east, north, tags });
  const way = (highway, name, ...points) =>
    ways.push({ tags: { highway, name }, ids: points.map((at) => node(...at)) });

  way("primary", "Long Road", [0, 0], [300, 0], [600, 0], [4000, 0], [4300, 0], [4600, 0]);
  for (const [town, east] of [
    ["Ashby", 0],
    ["Brill", 4000],
  ]) {
    way("residential", "Church Street", [east + 300, 0], [east + 300, 400]);
    way("residential", `${town} Lane`, [east + 600, 0], [east + 600, 400], [east + 300, 400]);
    node(east + 150, 250, { place: "village", name: town });
    node(east + 315, 200, { "addr:street": "Church Street", "addr:housenumber": "5", "addr:city": town });
  }

  const axis = (nth) => deltas(nodes.map(({ east, north }) => Math.round(1e7 * degrees(east, north)[nth])));
  const tags = nodes.flatMap((own) => [...Object.entries(own.tags).flat().map(string), 0]);
  const dense = [
    ...field(1, deltas(nodes.map((_, at) => at + 1))),
    ...field(8, axis(0)),
    ...field(9, axis(1)),
    ...field(10, tags),
  ];
  const wayBytes = ways.flatMap((own, at) => {
    const [keys, values] = [Object.keys(own.tags).map(string), Object.values(own.tags).map(string)];
    return field(3, [8, at + 1, ...field(2, keys), ...field(3, values), ...field(8, deltas(own.ids))]);
  });
  const table = strings.flatMap((text) => field(1, [...Buffer.from(text)]));
  const blob = field(1, [...field(1, table), ...field(2, field(2, dense)), ...field(2, wayBytes)]);
  const header = [...field(1, [...Buffer.from("OSMData")]), 24, ...varint(blob.length)];
  return Buffer.from([0, 0, 0, header.length, ...header, ...blob]);
}
