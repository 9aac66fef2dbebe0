import { expect, it } from "vitest";
import { compare, compareTimes, interleave, median, psnr } from "../../bench/measure.js";

it("takes the median of odd and even counts", () => {
  expect([median([10, 2, 9]), median([10, 1, 2, 4])]).toEqual([9, 3]);
});

it("gives 48.13 dB for an error of one level in every colour channel", () => {
  expect(psnr(Uint8Array.of(0, 5, 9, 255), Uint8Array.of(1, 4, 10, 255))).toBeCloseTo(48.13, 2);
});

it("keeps each contender's times apart and compares their pictures", async () => {
  const steady = (ms: number, level: number) => async (frames: number) => ({
    times: new Array(frames).fill(ms),
    pixels: Uint8Array.of(level, level, level, 255),
  });
  expect(await compare(steady(2, 0), steady(7, 255), 4)).toEqual({ oursMs: 2, peerMs: 7, spread: [3.5, 3.5], psnr: 0 });
});

it("interleaves contenders, and leaves warm-up rounds out of their medians", async () => {
  let clock = 0;
  const tick = async () => clock++;
  expect(await interleave([tick, tick], 2, 3)).toEqual([6, 7]);
});

it("gives the spread of the ratios of single rounds", async () => {
  const timer =
    (...times: number[]) =>
    async () =>
      times.shift();
  const timers = [timer(100, 1, 2, 4), timer(1, 5, 4, 12)];
  expect(await compareTimes(timers, 1, 3)).toEqual({ oursMs: 2, peerMs: 5, spread: [2, 5] });
});
