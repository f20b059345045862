// Prints the Khronos validator's report on each file, as one JSON array.
const fs = require("fs");
const validator = require("gltf-validator");

const paths = process.argv.slice(2);
Promise.all(paths.map((path) => validator.validateBytes(new Uint8Array(fs.readFileSync(path))))).then((reports) =>
    console.log(JSON.stringify(reports)));
