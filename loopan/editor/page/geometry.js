// The course of a line between two boxes. A box is its centre x, y and its half sizes w, h.

const BENDS = [0, 26, -26, 52, -52, 84, -84, 120, -120], TWIN_BENDS = [14, 40, 66, 92];
const MARK_ROOM = 9;

const between = (a, b, t) => ({ x: a.x + (b.x - a.x) * t, y: a.y + (b.y - a.y) * t });
const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y) || 1;
const towards = (a, b, length) => between(a, b, length / distance(a, b));
const spelt = ({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`;

function inside({ x, y }, box, margin) {
  const dx = Math.abs(x - box.x) - box.w + box.r, dy = Math.abs(y - box.y) - box.h + box.r;
  const reach = box.r + margin;
  return dx < reach && dy < reach && Math.hypot(Math.max(dx, 0), Math.max(dy, 0)) < reach;
}

/** Where a line from the centre of `box` towards `point` leaves it. */
function exit(box, point) {
  let near = 0, far = box.w + box.h + 4;
  for (let i = 0; i < 10; i++) {
    const middle = (near + far) / 2;
    if (inside(towards(box, point, middle), box, 2)) near = middle;
    else far = middle;
  }
  return towards(box, point, near);
}

function control(a, b, bend) {
  const middle = between(a, b, 0.5), sideways = 2 * bend / distance(a, b);
  return { x: middle.x + (a.y - b.y) * sideways, y: middle.y + (b.x - a.x) * sideways };
}

/** The least bend at which a line crosses the fewest other boxes. Twins each keep to one side. */
export function clearBend(a, b, boxes, hasTwin) {
  let best, fewest = Infinity;
  const steps = Math.min(Math.ceil(distance(a, b) / 22), 40);
  for (const bend of hasTwin ? TWIN_BENDS : BENDS) {
    const c = control(a, b, bend);
    const points = Array.from({ length: steps }, (_, i) =>
      between(between(a, c, i / steps), between(c, b, i / steps), i / steps));
    const within = (some, margin) => some.filter(box => box !== a && box !== b && points.some(x => inside(x, box, margin)));
    const grazed = within(boxes, 15), crossed = grazed.length / 4 + within(grazed, 3).length;
    if (crossed < fewest) [best, fewest] = [bend, crossed];
    if (!crossed) break;
  }
  return best;
}

/** A line's path, and for each end the place and direction of its mark. */
function course(start, first, second, end, marked) {
  const from = marked ? towards(start, first, MARK_ROOM) : start, to = towards(end, second, MARK_ROOM);
  const middle = first === second ? `Q${spelt(first)}` : `C${spelt(first)} ${spelt(second)}`;
  const pose = (tip, behind) =>
    `translate(${spelt(tip)}) rotate(${Math.atan2(tip.y - behind.y, tip.x - behind.x) * 180 / Math.PI})`;
  return { path: `M${spelt(from)}${middle} ${spelt(to)}`, poses: [pose(end, second), pose(start, first)], ends: [from, to] };
}

export function line(a, b, bend, bothWays) {
  const aim = control(a, b, bend), start = exit(a, aim), end = exit(b, aim);
  const c = bend ? aim : between(start, end, 0.5);
  return course(start, c, c, end, bothWays);
}

/** Places for badges round `box`, those furthest from the `ends` of lines first. */
export function corners({ x, y, w, h }, ends) {
  const places = [[1, -1], [-1, -1], [1, 1], [-1, 1]].map(([right, down]) => ({ x: x + right * (w - 10), y: y + down * (h + 1), right }));
  const room = place => Math.min(34, ...ends.map(end => distance({ ...place, x: place.x + 12 * place.right }, end)));
  return places.sort((a, b) => room(b) - room(a));
}

/** A self-effect, on the side of `box` that is furthest from the lines to its `neighbours`. */
export function selfLoop(box, neighbours) {
  const bearings = neighbours.map(x => Math.atan2(x.y - box.y, x.x - box.x));
  const crowding = angle => Math.max(0.2, ...bearings.map(x => Math.cos(x - angle)));
  const angle = [-2, 2, 4, -3, 3, 1, 0].map(x => x * Math.PI / 4).reduce((x, y) => crowding(y) < crowding(x) - 0.05 ? y : x);
  const out = (from, turn, length) =>
    ({ x: from.x + length * Math.cos(angle + turn), y: from.y + length * Math.sin(angle + turn) });
  const foot = exit(box, out(box, 0, 1));
  const start = exit(box, out(foot, -Math.PI / 2, 8)), end = exit(box, out(foot, Math.PI / 2, 8));
  return course(start, out(start, -0.55, 36), out(end, 0.55, 36), end, false);
}
