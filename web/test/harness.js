// Drives the page in headless Chromium.

import assert from 'node:assert/strict';
import {existsSync, readFileSync} from 'node:fs';
import path from 'node:path';
import {chromium} from 'playwright-core';
import {assertNear} from './near.js';
import {root} from './server.js';

export {root, startServer} from './server.js';

/** Tests wait for events and never for time, so this only bounds a failure. */
const patience = 60_000;

export function launchBrowser() {
  const onPath = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  assert.ok(executablePath, 'install Chromium, or set CHROMIUM to its path');
  return chromium.launch({
    executablePath,
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--no-first-run',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
    ],
  });
}

/** Opens the page. The test fails if a script throws, or if the page breaks its own content policy. */
export async function visit(t, browser, url, options = {}) {
  const context = await browser.newContext({
    viewport: {width: 1280, height: 900},
    permissions: ['clipboard-read', 'clipboard-write'],
    ...options,
  });
  const page = await context.newPage();
  const errors = [];
  page.setDefaultTimeout(patience);
  page.on('pageerror', (error) => errors.push(error.stack));
  page.on(
    'console',
    (message) =>
      message.type() === 'error' && !message.text().startsWith('Failed to load resource') && errors.push(message.text()),
  );
  t.after(async () => {
    await context.close();
    assert.deepEqual(errors, []);
  });
  await page.goto(url);
  return page;
}

export const settled = (page) => page.waitForFunction(() => document.body.dataset.busy === 'false');

/** Gives the request that the page holds, once it has its answers. */
export async function scenarioOn(page) {
  await settled(page);
  return JSON.parse(await page.locator('#json').inputValue());
}

export async function textOf(page, selector) {
  await settled(page);
  return (await page.locator(selector).allTextContents()).join('\n');
}

export async function enterJSON(page, request) {
  await page.getByRole('button', {name: 'JSON', exact: true}).click();
  await page.locator('#json').fill(typeof request === 'string' ? request : JSON.stringify(request));
  await settled(page);
  await page.getByRole('button', {name: 'Form', exact: true}).click();
}

export const field = (page, pointer) => page.locator(`[data-pointer="${pointer}"]`);

export async function centreOf(locator) {
  const {x, y, width, height} = await locator.boundingBox();
  return [x + width / 2, y + height / 2];
}

/** Gives the pixel at a share of the world's width and height. */
export async function pixelAt(page, u, v) {
  const {x, y, width, height} = await page.locator('.ground').evaluate((ground) => ground.getBoundingClientRect().toJSON());
  return [x + u * width, y + (1 - v) * height];
}

export async function drag(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, {steps: 3});
  await page.mouse.up();
}

export const example = (file) => JSON.parse(readFileSync(`${root}/examples/${file}`));
export const marker = (page, name) => page.getByRole('application', {name, exact: true});
export const button = (page, name) => page.getByRole('button', {name, exact: true});
export const upload = (name, text) => ({name, mimeType: 'application/octet-stream', buffer: Buffer.from(text)});

/** Gives the opacity of a layer at a pixel of the window. */
export const opacity = (page, layer, pixel) =>
  page.locator(layer).evaluate((canvas, [x, y]) => {
    const {left, top} = canvas.getBoundingClientRect();
    return canvas.getContext('2d').getImageData(x - left, y - top, 1, 1).data[3];
  }, pixel);

/** Confirms the dialog for files, with a radius if it asks for one. */
export async function confirmFiles(page, radius = '0') {
  await page.locator('#upload-open:enabled').waitFor();
  if (await page.locator('#radius').isEnabled()) await page.locator('#radius').fill(radius);
  await button(page, 'Open').click();
  await settled(page);
}

export const responseShown = '[data-measure="expected_remaining"] .ours b';

/** Checks that the page shows the figure that the server gives for its request. */
export async function assertShowsItsPlan(page, url) {
  const request = {...(await scenarioOn(page)), front: undefined, limit: undefined};
  assert.equal(await textOf(page, '.problem:visible'), '');
  const plan = await (
    await fetch(`${url}/v1/${request.vehicles ? 'fleet-plans' : 'plans'}`, {method: 'POST', body: JSON.stringify(request)})
  ).json();
  assertNear([parseFloat(await textOf(page, responseShown)) / plan.expected_remaining], [1], 0.005);
  return plan;
}
