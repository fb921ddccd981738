import AxeBuilder from "@axe-core/playwright";
import { expect, test } from "./support.js";

/** Opens every fold, including those that come to light inside others. */
async function unfoldAll(app) {
  const closed = app.page.locator("details:not([open])");
  while (await closed.count()) {
    await closed.evaluateAll((folds) => folds.forEach((fold) => (fold.open = true)));
    await app.idle();
  }
}

for (const [colorScheme, width] of [["light", 1280], ["dark", 768]]) {
  test(`every screen passes axe and fits the window: ${colorScheme}, ${width} px`, async ({ app, page }) => {
    test.slow();
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 720 });
    for (const screen of await page.getByRole("navigation").getByRole("link").allTextContents()) {
      await app.go(screen);
      await unfoldAll(app);
      const { violations } = await new AxeBuilder({ page }).analyze();
      const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
      expect(serious.map(({ id, nodes }) => `${screen}: ${id} ${nodes[0].html}`)).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth), screen).toBeLessThanOrEqual(width);
    }
  });
}
