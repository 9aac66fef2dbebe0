import { expect, it } from "vitest";
import { useProxy } from "../client-sdk/proxy.js";
import { describeWithChromium } from "../support/chromium.js";
import { useService } from "./service.js";

describeWithChromium("/docs", (browser) => {
  const proxy = useProxy(useService());

  it("draws its example from behind a path prefix, and loads nothing from elsewhere", async () => {
    const page = await browser().newPage();
    const [requested, faults] = [[], []];
    page.on("request", (request) => requested.push(request.url()));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    await page.goto(`${proxy.url}/docs/`);
    await page.getByText("Draw a model or a scene").click();
    await page.getByRole("button", { name: "Try it out" }).click();
    await page.getByRole("button", { name: "Execute" }).click();
    const image = page.locator(".live-responses-table img");
    await expect.poll(() => image.evaluate((element) => element.naturalWidth)).toBe(512);
    expect(requested).toContain(`${proxy.url}/render`);
    expect(requested.filter((url) => !url.startsWith(proxy.url) && !url.startsWith("blob:"))).toEqual([]);
    expect(faults).toEqual([]);
  });
});
