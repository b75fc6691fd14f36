// node placeholder.js HASH WIDTH HEIGHT < RGBA
// Prints, as JSON, what our hash and the library's own hash of those pixels each decode to.
import {readFileSync} from 'node:fs';
import {rgbaToThumbHash, thumbHashToRGBA} from 'thumbhash';

const [hash, width, height] = process.argv.slice(2);
const hashes = [Buffer.from(hash, 'base64'), rgbaToThumbHash(+width, +height, readFileSync(0))];
console.log(JSON.stringify(hashes.map(thumbHashToRGBA).map(({w, h, rgba}) => ({w, h, rgba: [...rgba]}))));
