// Replays the turbine, the sea and the lines from what replay.py gives, in world axes (m, deg).
"use strict";

if (report.replay) {
  const scene = report.replay;
  const canvas = document.getElementById("replay");
  const slider = document.getElementById("frame");
  const context = canvas.getContext("2d");
  const tracks = Object.fromEntries(Object.entries(scene.tracks).map(([name, each]) => [name, unpacked(each)]));
  const surface = scene.sea ? scene.sea.elevations.map(unpacked) : [];
  const camera = { around: -35, above: 12, zoom: 1, view: scene.views.turbine };
  const RADIANS = Math.PI / 180;

  const add = (a, b) => a.map((value, axis) => value + b[axis]);
  const mix = (a, b, part) => a.map((value, axis) => value + part * (b[axis] - value));
  const steps = (count) => Array.from({ length: count + 1 }, (_, index) => index / count);

  // Rotate about x, y or z, by the right-hand rule.
  function turned(point, axis, degrees) {
    const [first, second] = [(axis + 1) % 3, (axis + 2) % 3];
    const [cosine, sine] = [Math.cos(degrees * RADIANS), Math.sin(degrees * RADIANS)];
    const result = [...point];
    result[first] = cosine * point[first] - sine * point[second];
    result[second] = sine * point[first] + cosine * point[second];
    return result;
  }

  function now(samples) {
    const frame = Number(slider.value);
    const index = Math.min(Math.floor(frame), samples.length - 2);
    return samples[index] + (frame - index) * (samples[index + 1] - samples[index]);
  }

  const value = (name) => (name in tracks ? now(tracks[name]) : 0);
  const time = () => scene.start + scene.interval * Number(slider.value);

  function onPlatform(point) {
    const attitude = turned(turned(turned(point, 0, value("PtfmRoll")), 1, value("PtfmPitch")), 2, value("PtfmYaw"));
    return add(attitude, ["PtfmSurge", "PtfmSway", "PtfmHeave"].map(value));
  }

  const onTower = (part) => [part ** 2 * value("TTDspFA"), part ** 2 * value("TTDspSS"), scene.base + part * (scene.top - scene.base)];
  const onNacelle = (point) => onPlatform(add(onTower(1), turned(point, 2, value("NacYaw"))));
  const onShaft = (point) => onNacelle(add([0, 0, scene.shaft_height], turned(add(point, [-scene.overhang, 0, 0]), 1, scene.tilt)));

  // Project a point to the screen: across, up and depth, in pixels.
  function projected(point) {
    const local = turned(turned(add(point, camera.view.centre.map((each) => -each)), 2, -camera.around), 0, camera.above);
    const depth = Math.max(1 + local[1] / (8 * camera.view.radius), 0.05);
    const scale = (camera.zoom * 0.46 * canvas.height) / camera.view.radius / depth;
    return { x: canvas.width / 2 + scale * local[0], y: canvas.height / 2 - scale * local[2], depth, scale };
  }

  function path(points) {
    context.beginPath();
    points.forEach(({ x, y }) => context.lineTo(x, y));
  }

  function polygon(points, fill, stroke) {
    const corners = points.map(projected);
    return {
      depth: corners.reduce((sum, each) => sum + each.depth, 0) / corners.length,
      draw() {
        path(corners);
        context.closePath();
        Object.assign(context, { fillStyle: fill, strokeStyle: stroke, lineWidth: 0.7 * devicePixelRatio });
        context.fill();
        context.stroke();
      },
    };
  }

  // Draw a cone's frustum as its outline, seen from the side.
  function tube(from, to, diameters, colour) {
    const ends = [from, to].map(projected);
    const angle = Math.atan2(ends[1].y - ends[0].y, ends[1].x - ends[0].x);
    return {
      depth: (ends[0].depth + ends[1].depth) / 2,
      draw() {
        context.beginPath();
        ends.forEach((end, index) => {
          const radius = Math.max((end.scale * diameters[index]) / 2, 0.6);
          context.ellipse(end.x, end.y, 0.3 * radius, radius, angle, (0.5 + index) * Math.PI, (1.5 + index) * Math.PI);
        });
        context.fillStyle = colour;
        context.fill();
      },
    };
  }

  function blade(number) {
    const azimuth = value("Azimuth") + (360 * (number - 1)) / scene.blades;
    const edge = (side) => scene.blade.map(([radius, chord, twist]) => {
      const bend = ((radius - scene.blade[0][0]) / (scene.blade.at(-1)[0] - scene.blade[0][0])) ** 2.5;
      const section = turned([0, side * chord, radius], 2, -twist - value(`BldPitch${number}`));
      const bent = add(section, [bend * value(`OoPDefl${number}`), bend * value(`IPDefl${number}`), 0]);
      return onShaft(turned(turned(bent, 1, -scene.cone), 0, azimuth));
    });
    return polygon([...edge(-0.3), ...edge(0.7).reverse()], number === 1 ? "#f6d9c4" : "#ffffff", "#3b4854");
  }

  function structure() {
    const size = scene.tower.at(-1)[1];
    return [
      ...scene.members.map((each) => ({
        ...tube(onPlatform(each.start), onPlatform(each.end), each.diameters, "#e0a100"),
        isWet: each.start[2] + each.end[2] < 0,
      })),
      ...scene.tower.slice(1).map(([part, diameter], index) => {
        const [below, lower] = scene.tower[index];
        return tube(onPlatform(onTower(below)), onPlatform(onTower(part)), [lower, diameter], "#8996a2");
      }),
      tube(onShaft([0, 0, 0]), onShaft([scene.overhang + Math.sign(scene.overhang) * 1.5 * size, 0, 0]), [size, 1.2 * size], "#55626e"),
      ...steps(scene.blades).slice(1).map((part) => blade(Math.round(part * scene.blades))),
    ];
  }

  // Find the root of a falling function, between sizes far below and far above `length`.
  function root(falling, length) {
    let [low, high] = [1e-3 * length, 1e4 * length];
    for (let count = 0; count < 40; count++) {
      const middle = Math.sqrt(low * high);
      [low, high] = falling(middle) > 0 ? [middle, high] : [low, middle];
    }
    return low;
  }

  // Return a catenary that does not stretch, and rests on the seabed where it would go under it.
  function hanging(ends, length) {
    const [low, high] = ends[0][2] < ends[1][2] ? ends : [...ends].reverse();
    const [span, rise] = [Math.hypot(high[0] - low[0], high[1] - low[1]), high[2] - low[2]];
    if (Math.hypot(span, rise) >= length || span < 1e-2 * length) return [low, high];
    let size = root((a) => 2 * a * Math.sinh(span / (2 * a)) - Math.sqrt(length ** 2 - rise ** 2), length);
    let lowest = span / 2 - size * Math.atanh(rise / length);
    let height = (x) => size * (Math.cosh((x - lowest) / size) - Math.cosh(lowest / size));
    if (lowest > 0 && low[2] < -0.999 * scene.depth) {
      const reach = (a) => a * Math.acosh(1 + rise / a);
      size = root((a) => span - (length - Math.sqrt(rise ** 2 + 2 * rise * a) + reach(a)), length);
      lowest = span - reach(size);
      height = (x) => size * (Math.cosh(Math.max(x - lowest, 0) / size) - 1);
    }
    return steps(40).map((part) => [...mix(low, high, part).slice(0, 2), Math.max(low[2] + height(part * span), -scene.depth)]);
  }

  function lines() {
    const place = (point) => ({
      world: () => point.position,
      platform: () => onPlatform(point.position),
      free: () => [..."xyz"].map((axis) => value(`Joint${point.number}P${axis}`)),
    })[point.attached]();
    return scene.lines.filter((line) => time() < (line.breaks_at ?? Infinity)).map((line) => ({
      draw() {
        path(hanging(line.ends.map(place), line.length).map(projected));
        Object.assign(context, { strokeStyle: "#1c2733", lineWidth: 1.4 * devicePixelRatio });
        context.stroke();
      },
    }));
  }

  function plane(radius, height, fill) {
    const corner = (part) => turned([radius, 0, height], 2, 360 * part);
    return polygon(steps(60).map(corner), fill, fill);
  }

  function sea() {
    const { distances, heading } = scene.sea;
    const heights = surface.map(now);
    const corner = (index, side) => turned([distances[index], side * distances[0], heights[index]], 2, heading);
    return distances.slice(1).map((distance, index) => {
      const slope = (heights[index + 1] - heights[index]) / (distance - distances[index]);
      const colour = `hsl(203 70% ${52 + 28 * Math.tanh(5 * slope)}% / 0.5)`;
      return polygon([corner(index, -0.6), corner(index + 1, -0.6), corner(index + 1, 0.6), corner(index, 0.6)], colour, "#0000");
    });
  }

  function draw() {
    [canvas.width, canvas.height] = [canvas.clientWidth, canvas.clientHeight].map((each) => each * devicePixelRatio);
    const farFirst = (a, b) => b.depth - a.depth;
    const parts = structure().sort(farFirst);
    const ground = scene.lines.length
      ? [plane(scene.views.moorings.radius * 2, -scene.depth, "#d9cdb480")]
      : scene.sea ? [] : [plane(scene.views.turbine.radius, scene.base, "#b9cfa880")];
    // The water lies over what is under it, and behind what stands out of it.
    const above = parts.filter((part) => !part.isWet);
    const below = parts.filter((part) => part.isWet);
    [...ground, ...lines(), ...below, ...(scene.sea ? sea() : []), ...above].forEach((part) => part.draw());
    document.getElementById("clock").textContent = `${time().toFixed(1)} s`;
  }

  let playedAt = null;
  function play(clock) {
    if (playedAt === null) return;
    const frames = (Math.max(clock - playedAt, 0) / 1000) * document.getElementById("pace").value / scene.interval;
    slider.value = (Number(slider.value) + frames) % slider.max;
    playedAt = clock;
    draw();
    requestAnimationFrame(play);
  }

  slider.max = scene.frames - 1;
  slider.addEventListener("input", draw);
  document.getElementById("play").addEventListener("click", (event) => {
    playedAt = playedAt === null ? performance.now() : null;
    event.target.textContent = playedAt === null ? "Play" : "Pause";
    requestAnimationFrame(play);
  });
  document.getElementById("view").addEventListener("change", (event) => {
    Object.assign(camera, { view: scene.views[event.target.value], zoom: 1 });
    draw();
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!event.buttons) return;
    camera.around -= 0.4 * event.movementX;
    camera.above = Math.min(Math.max(camera.above + 0.3 * event.movementY, 0), 89);
    draw();
  });
  canvas.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    camera.zoom = Math.min(Math.max(camera.zoom * Math.exp(-0.003 * event.deltaY), 0.2), 20);
    draw();
  }, { passive: false });
  window.addEventListener("resize", draw);
  draw();
}
