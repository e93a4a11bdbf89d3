"""Film the player for the README: ``uv run --group browser tools/readme_animation.py``."""

import io
import sys

from PIL import Image
from refresh import ROOT

import bwo_teach as bt
from bwo_teach import viz
from bwo_teach.viz.player import player_page

DRAW = """([index, share]) => {
    const player = document.querySelector(".bwo-player").player;
    if (index !== player.index) player.show(index, true);
    player.began = 0;
    player.draw(share * player.duration);
}"""

if __name__ == "__main__":
    sys.path.append(str(ROOT / "tests"))
    from browser import chromium

    f = bt.benchmarks.get("ackley", dim=2)
    runs = {
        name: bt.minimize(f, method=name, population_size=30, max_iter=10, rng=0, record=True)
        for name in ("BWO", "MBWO")
    }
    frames, times = [], []
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 960, "height": 600})
        own_clock = "<script>window.requestAnimationFrame = () => 1</script>"
        page.set_content(own_clock + player_page(viz.film(f, runs, phases=True, zoom=True), ""))
        page.add_style_tag(content=".bwo-controls {display: none !important}")
        for index in [*range(11), *range(15, 51, 5)]:
            for share in (0.14, 0.28, 0.42, 0.56, 1):
                page.evaluate(DRAW, [index, share])
                shot = page.screenshot(clip={"x": 0, "y": 0, "width": 960, "height": 448})
                frames.append(Image.open(io.BytesIO(shot)).convert("RGB"))
                times.append(700 if share == 1 else 90)
    sample = Image.new("RGB", (960, 448 * 3))
    for row, frame in enumerate((frames[14], frames[24], frames[-1])):
        sample.paste(frame, (0, 448 * row))
    palette = sample.quantize(96, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(ROOT / "docs/search.gif", save_all=True, append_images=rest, duration=times, loop=0)
