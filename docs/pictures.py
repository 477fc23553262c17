"""Take the manual's pictures: `python -m docs.pictures`."""

import io
import math
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser, Page, sync_playwright

from engine.inputs.examples import EXAMPLES
from perf.harness import launch, serve

IMAGES = Path(__file__).with_name("images")


def opened(browser: Browser, url: str, *, dark: bool = False, height: int = 680) -> Page:
    page = browser.new_page(
        viewport={"width": 1366, "height": height}, color_scheme="dark" if dark else "light"
    )
    page.goto(url)
    page.wait_for_selector("h1")
    settle(page)
    return page


def settle(page: Page) -> None:
    page.wait_for_timeout(1000)
    page.wait_for_selector("[data-test-script-state=notRunning]")
    page.wait_for_timeout(2000)


def picture(page: Page) -> Image.Image:
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB")


def save(page: Page, name: str) -> None:
    picture(page).quantize(256, dither=Image.Dither.NONE).save(IMAGES / f"{name}.png", optimize=True)


def animate(page: Page) -> None:
    box = page.locator(".tiles_marks").bounding_box()
    assert box
    frames = [picture(page)]
    for step in range(25):
        turn, reach = step / 24 * 1.6 * math.pi, 0.32 * min(step / 8, 1)
        across, down = 0.5 + reach * math.cos(turn + 2), 0.5 + reach * math.sin(turn + 2)
        page.mouse.move(box["x"] + across * box["width"], box["y"] + down * box["height"])
        if not step:
            page.mouse.down()
        frames.append(picture(page))
    page.mouse.up()
    page.mouse.move(1300, 600)
    settle(page)
    frames.append(picture(page))
    palette = frames[0].quantize(255)  # One for all frames, so that each stores only what changed.
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(
        IMAGES / "drag.gif", save_all=True, append_images=rest, loop=0, duration=[900, *[130] * 25, 2200]
    )


if __name__ == "__main__":
    with sync_playwright() as playwright, serve() as server:
        chromium = launch(playwright)
        animate(opened(chromium, server.url))
        save(opened(chromium, f"{server.url}/gordon?r=12&g=2.5&d0=5&price=50"), "gordon")
        valueco = EXAMPLES["ValueCo"].assumptions.to_query()
        save(opened(chromium, f"{server.url}/two_stage?{valueco}&price=55", dark=True), "two-stage")
        for sample, name in (("Company facts", "ticker"), ("DCF model", "audit")):
            loading = opened(chromium, f"{server.url}/load", height=860)
            loading.get_by_role("button", name=sample).click()
            settle(loading)
            save(loading, name)
