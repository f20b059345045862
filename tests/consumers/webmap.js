// webmap.js BROWSER PAGE PICTURE PROBES: opens the page, saves what it shows, and prints the heights that MapLibre
// has at the probes. The copy of MapLibre from npm stands in for the one that the page names.
const {chromium} = require("playwright-core");
const [browserPath, address, picture, probes] = process.argv.slice(2);
const {version} = require("maplibre-gl/package.json");
const published = `https://unpkg.com/maplibre-gl@${version}/`;

// Tiles that have come can call for others.
async function settle(page) {
    for (let round = 0; round < 2; round++) {
        await page.evaluate(() => void drawn.redraw());
        await page.waitForFunction(() => drawn.loaded() && drawn.areTilesLoaded());
    }
}

async function look() {
    const browser = await chromium.launch({
        executablePath: browserPath,
        args: ["--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
               "--disable-sync", "--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
    });
    try {
        const page = await browser.newPage({viewport: {width: 900, height: 600}});
        const problems = [];
        page.on("pageerror", error => problems.push(String(error)));
        page.on("console", message => message.type() === "error" && problems.push(message.text()));
        await page.route(url => url.protocol !== "blob:" && url.hostname !== "127.0.0.1", route => {
            const url = route.request().url();
            return url.startsWith(published)
                ? route.fulfill({path: require.resolve(`maplibre-gl/${url.slice(published.length)}`),
                                 headers: {"access-control-allow-origin": "*"}})
                : route.abort();
        });
        await page.goto(address);
        await page.evaluate(async () => void (window.drawn = await shown));
        await settle(page);
        await page.screenshot({path: picture});
        const heights = [];
        for (const center of JSON.parse(probes)) {
            await page.evaluate(place => void drawn.jumpTo({center: place, zoom: 13, pitch: 0}), center);
            await settle(page);
            heights.push(await page.evaluate(place => drawn.queryTerrainElevation(place), center));
        }
        console.log(JSON.stringify({heights, problems}));
    } finally {
        await browser.close();
    }
}

look();
