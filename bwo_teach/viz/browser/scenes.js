// What each frame of a search shows: which points, in which roles. film.py makes the data.

const PHASES = {
  mate: "parent selection (mate): the best spiders form pairs",
  born: "crossover (born): each pair produces children",
  eaten: "brood selection (eaten): the losers in each family are crossed out",
  mutated: "mutation (mutated): copies of some parents are mutated",
  next: "replacement (next): the best survivors form the next population",
};
// The words for a method that is not a black widow.
const OTHER_PHASES = {
  mate: "parent selection: pairs of parents are chosen",
  born: "crossover: each pair produces children",
  eaten: "survivor selection: rejected parents and children are crossed out",
  mutated: "mutation: copies of some individuals are mutated",
  next: "replacement: the survivors form the next population",
};
const OTHER_ROLES = {
  spider: "individual",
  mother: "first parent",
  father: "second parent",
  eaten: "rejected",
};

const hasParents = (tracks) =>
  tracks.some((track) => track.frames.some((frame) => frame.mothers?.length));

export function describePhase(film, tracks, phase) {
  if (phase === "born" && !hasParents(tracks)) return "sampling: new points are generated";
  return (film.spiders ? PHASES : OTHER_PHASES)[phase];
}

export function roleName(film, role) {
  if (role === "minimum") return "global optimum";
  return film.spiders ? role : (OTHER_ROLES[role] ?? role);
}

export function unpack(text, Kind) {
  return new Kind(Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0)).buffer);
}

/** Return a track with its arrays unpacked. `at(id, j)` is a point's position in variable j's range, from 0 to 1. */
export function readTrack(packed, film) {
  const best = unpack(packed.best, Float64Array);
  if (film.layers) return { ...packed, best };
  const dim = film.low.length;
  const points = unpack(packed.points, Float64Array);
  return {
    ...packed,
    points,
    fitness: unpack(packed.fitness, Float64Array),
    parents: unpack(packed.parents, Int32Array),
    best,
    lettered: packed.frames[0].members.length <= 8 && !film.noPhases,
    at: (id, j) => share(film, points[id * dim + j], j),
  };
}

export function share(film, value, j) {
  const width = film.high[j] - film.low[j];
  return width > 0 ? (value - film.low[j]) / width : 0.5;
}

/** List the frames: one for each generation, or one for each of its phases. */
export function listMoments(tracks, phases) {
  const frames = tracks.flatMap((track) => track.frames);
  const generations = [...new Set(frames.map((frame) => frame.generation))].sort((a, b) => a - b);
  const steps = !phases ? [null] : hasParents(tracks) ? Object.keys(PHASES) : ["born", "next"];
  return generations.flatMap((generation) =>
    generation ? steps.map((phase) => ({ generation, phase })) : [{ generation, phase: null }],
  );
}

export function frameIndex(track, generation) {
  return track.frames.findLastIndex((frame) => frame.generation <= generation);
}

/** Return each visible point's role by its id, the pairs to join, and the view to zoom to. */
export function sceneAt(track, { generation, phase }) {
  const index = frameIndex(track, generation);
  const frame = track.frames[index];
  const roles = new Map();
  const cast = (ids, role) => ids.forEach((id) => roles.set(id, role));
  const scene = { roles, index, links: [], view: frame.view, best: -1 };
  const isPast = frame.generation < generation;

  if (isPast || !frame.children || phase === null || phase === "next") {
    if (frame.members.length < 3) {
      const trail = track.frames.slice(Math.max(0, index - 40), index);
      cast(
        trail.flatMap((earlier) => earlier.members),
        "tried",
      );
    }
    if (phase === null && frame.children && !isPast) {
      cast(frame.mothers.length ? frame.mutants : frame.children, "tried");
    }
    cast(frame.members, "spider");
    scene.best = frame.members[0];
    return scene;
  }
  cast(track.frames[index - 1].members, "spider");
  cast(frame.fathers, "father");
  cast(frame.mothers, "mother");
  if (phase !== "mate") cast(frame.children, "child");
  if (phase === "mate" || phase === "born") {
    scene.links = frame.mothers.map((mother, i) => [mother, frame.fathers[i]]);
  } else if (phase === "eaten") {
    cast(frame.eaten, "eaten");
  } else {
    frame.eaten.forEach((id) => roles.delete(id));
    cast(frame.mutants, "mutant");
    scene.links = frame.mutants.map((id) => [track.parents[2 * id], id]);
    cast(
      scene.links.map(([original]) => original).filter((id) => !roles.has(id)),
      "eaten",
    );
  }
  return scene;
}

/** Return what to draw at the fraction `u` of the way from one scene to the next. */
export function between(track, before, after, u) {
  const items = [];
  const moved = new Set();
  for (const [id, role] of after.roles) {
    const was = before.roles.get(id);
    // Twins come out of different parents.
    const parent = track.parents[2 * id + (track.parents[2 * id + 1] < 0 ? 0 : id % 2)];
    if (u >= 1 || was === role) {
      items.push({ id, role, from: id, u: 1, alpha: 1 });
    } else if (was) {
      items.push(
        { id, role: was, from: id, u: 1, alpha: 1 - u },
        { id, role, from: id, u: 1, alpha: u },
      );
    } else if (parent < 0) {
      items.push({ id, role, from: id, u: 1, alpha: u });
    } else {
      items.push({ id, role, from: parent, u, alpha: 1 });
      if (!track.frames.at(-1).children) moved.add(parent);
    }
  }
  for (const [id, role] of u < 1 ? before.roles : []) {
    if (!after.roles.has(id) && !moved.has(id))
      items.push({ id, role, from: id, u: 1, alpha: 1 - u });
  }
  return items;
}

export function letter(id) {
  return String.fromCharCode(65 + (id % 26)) + (id < 26 ? "" : Math.floor(id / 26) + 1);
}

export function number(value, digits = 4) {
  if (!Number.isFinite(value)) return value < 0 ? "−∞" : "not finite";
  const size = Math.abs(value);
  const plain = value === 0 || (size >= 1e-4 && size < 1e7);
  const text = plain ? String(Number(value.toPrecision(digits))) : value.toExponential(2);
  return text.replace(/^-/, "−");
}

/** Return the lines of text that describe one point. */
export function describe(film, track, id, role, digits) {
  const dim = film.low.length;
  const place = (i) => {
    const values = [...track.points.subarray(i * dim, i * dim + Math.min(dim, 12))];
    return `(${values.map((value) => number(value, digits)).join(", ")}${dim > 12 ? ", …" : ""})`;
  };
  const name = (i) =>
    track.lettered ? letter(i) : dim > 3 ? `fitness ${number(track.fitness[i])}` : place(i);
  const [one, other] = track.parents.subarray(2 * id, 2 * id + 2);
  const lines = [
    `${track.lettered ? `${letter(id)}, ` : ""}${roleName(film, role)} at ${place(id)}`,
    `fitness ${number(track.fitness[id], Math.max(digits, 6))}`,
  ];
  if (other >= 0)
    lines.push(
      `${roleName(film, "mother")}: ${name(one)}`,
      `${roleName(film, "father")}: ${name(other)}`,
    );
  else if (one >= 0)
    lines.push(
      `${track.frames.at(-1).children ? "mutant of" : "previous point in this row"}: ${name(one)}`,
    );
  return lines;
}
