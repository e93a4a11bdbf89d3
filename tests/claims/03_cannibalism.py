fates = []
for cr in np.arange(51) / 50:
    lives = op.cannibalize(f(family)[None], cr)[0]
    second_panel = f(children).argsort().argsort() < lives.sum() - 1
    assert second_panel.sum() == max(1, round(cr * 10)) and lives[1:][second_panel].all()
    fates.append(bool(lives[0]))
assert fates == sorted(fates) and len(set(fates)) == 2, "a low Cr is dangerous for the mother"

for cr in np.arange(1, 10) / 10:
    (track,) = feast(cr).tracks.values()
    assert track.frames[-1]["best"] < 0.2, "they gather near the minimum"
    assert cr < 0.2 or track.frames[-1]["best"] > max(1e-3, 0.9 * track.frames[-3]["best"])
kept = {label: np.median(runs, axis=0)[-1] for label, runs in diversity.items()}
assert kept["Cr = 0.1"] > 10 * max(kept["Cr = 0.44"], kept["Cr = 1.0"])
