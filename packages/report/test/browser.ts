import { execSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, chromium, type Page } from 'playwright-core';
import { makeTree } from '../../engine/test/trees';

let browser: Browser | undefined;
let page: Page;
let trouble: string[];
afterAll(() => browser?.close());

/** Opens a report from disk in the system's Chromium, with no network. `trouble` collects all that should not happen. */
export async function openReport(html: string, colorScheme: 'light' | 'dark' = 'light') {
  if (!browser) {
    const find = 'command -v chromium || command -v chromium-browser || command -v google-chrome';
    browser = await chromium.launch({ executablePath: execSync(find, { encoding: 'utf8' }).trim() });
    page = await browser.newPage({ offline: true, viewport: { width: 1400, height: 860 } });
    page.on('pageerror', (error) => trouble.push(error.message));
    page.on('console', (message) => trouble.push(message.text()));
    page.on('request', (request) => request.isNavigationRequest() || trouble.push(request.url()));
  }
  trouble = [];
  const file = join(makeTree(), 'report.html');
  writeFileSync(file, html);
  await page.emulateMedia({ colorScheme });
  await page.goto(pathToFileURL(file).href);
  return { page, trouble };
}
