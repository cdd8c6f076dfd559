// Charts of what a pivot shows: lines with bands along an ordered axis, and otherwise bars with whiskers.
// Measures have units of their own, so each gets a panel.
//
// A source has `name`, value(offset), and margin(offset), the half-width of the 95% interval. The first is drawn in
// full, and a second, the reference, dashed or hollow.

const MOST_PANELS = 6,
    MOST_SERIES = 8,
    MOST_BARS = 40,
    MOST_POINTS = 5000;
const CHART_HEIGHT = 210,
    CHARACTER_WIDTH = 6.3;

// Round numbers that span the two.
function ticksOf(low, high) {
    if (!(high - low > Math.abs(high) * 1e-9)) [low, high] = [Math.min(low, 0), Math.max(high, 0) || (low < 0 ? 0 : 1)];
    const rough = (high - low) / 4,
        power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough * 0.8),
        first = Math.floor(low / step + 1e-9);
    return {
        values: range(Math.ceil(high / step - 1e-9) - first + 1).map(i => (first + i) * step),
        decimals: clamp(-Math.floor(Math.log10(step) + 1e-9), 0, 20),
    };
}

const shorten = (text, length) => (text.length > length ? text.slice(0, Math.max(length - 1, 1)) + '…' : text);

class Panel {
    // `along` and `series` are axes without their margins; `series` may be null.
    constructor(along, series, base, sources, format, width) {
        Object.assign(this, {along, series, base, sources, format, width});
        this.lines = range(series?.size ?? 1);
        const [low, high] = this.extent();
        const fromZero = !along.ordered || low < high / 2;
        this.ticks =
            high >= low && ticksOf(fromZero ? Math.min(low, 0) : low, along.ordered ? high : Math.max(high, 0));
    }

    // All the values, and their bands as far as those leave the values room. Wider bands are cut off.
    extent() {
        const points = this.sources
            .flatMap(source => this.lines.flatMap(line => this.points(source, line)))
            .filter(point => point.value != null);
        const reach = (most, side, start) =>
            points.reduce((end, point) => most(end, point.value + side * point.margin), start);
        const least = reach(Math.min, 0, Infinity),
            greatest = reach(Math.max, 0, -Infinity);
        const room = Math.max(greatest, -least, greatest - least) / 3;
        return [
            Math.max(reach(Math.min, -1, least), least - room, least >= 0 && least < greatest / 20 ? 0 : -Infinity),
            Math.min(reach(Math.max, 1, greatest), greatest + room),
        ];
    }

    points(source, line) {
        return range(this.along.size).map(level => {
            const offset = this.base + level * this.along.stride + line * (this.series?.stride ?? 0);
            return {level, value: source.value(offset), margin: source.margin(offset) || 0};
        });
    }

    scale(from, to) {
        const {values} = this.ticks;
        return value =>
            +(from + clamp((value - values[0]) / (values.at(-1) - values[0]), 0, 1) * (to - from)).toFixed(1);
    }

    tickLabels() {
        return this.ticks.values.map(value => formatNumber(value, this.ticks.decimals));
    }

    describe(level) {
        const said = point => this.format(point.value) + (point.margin ? ` ±${this.format(point.margin)}` : '');
        return [
            this.along.label(level),
            ...this.lines.map(line => {
                const [now, was] = this.sources.map(source => said(this.points(source, line)[level]));
                const label = this.series ? `${this.series.label(line)}: ` : '';
                return label + now + (was ? ` (${this.sources[1].name}: ${was})` : '');
            }),
        ].join('\n');
    }

    svg(height, levelAt, ...children) {
        const title = h('svg:title'),
            box = h('svg:svg', {viewBox: `0 0 ${this.width} ${height}`, role: 'img'}, title, children);
        box.onmousemove = event => {
            const {left, top, width} = box.getBoundingClientRect(),
                zoom = this.width / width;
            const level = Math.floor(levelAt((event.clientX - left) * zoom, (event.clientY - top) * zoom));
            title.textContent = this.describe(clamp(level, 0, this.along.size - 1));
        };
        return box;
    }

    // An undefined value breaks a line, and a value on its own is a dot.
    curve(points, x, y, line, isReference) {
        const runs = [[]];
        for (const point of points) point.value == null ? runs.push([]) : runs.at(-1).push(point);
        const path = (run, side) => run.map(point => `${x(point.level)},${y(point.value + side * point.margin)}`);
        return h(
            `svg:g.series${line}${isReference ? '.reference' : ''}`,
            runs
                .filter(run => run.length)
                .map(run => [
                    run.some(point => point.margin) &&
                        h('svg:path.band', {d: `M${[...path(run, 1), ...path(run, -1).reverse()].join(' ')}Z`}),
                    h('svg:path.line', {d: `M${path(run, 0).join(' ')}`}),
                    (run.length === 1 || (points.length <= 14 && !isReference)) &&
                        run.map(point => h('svg:circle', {cx: x(point.level), cy: y(point.value), r: 2.5})),
                ]),
        );
    }

    drawLines() {
        const {along, ticks} = this,
            labels = this.tickLabels(),
            bottom = CHART_HEIGHT - 38;
        const left = 10 + CHARACTER_WIDTH * Math.max(...labels.map(label => label.length)),
            right = this.width - 8;
        const step = (right - left) / along.size,
            x = level => +(left + (level + 0.5) * step).toFixed(1);
        const y = this.scale(bottom, 8);
        const longest = Math.max(...range(along.size).map(level => along.label(level).length));
        const every =
            [1, 2, 3, 5, 10, 20, 25, 50, 100, 200, 500, 1000, 2000].find(
                count => count * step > (longest + 1.5) * CHARACTER_WIDTH,
            ) ?? along.size;
        const fits = level => x(level) + (along.label(level).length * CHARACTER_WIDTH) / 2 < this.width;
        return this.svg(
            CHART_HEIGHT,
            at => (at - left) / step,
            ticks.values.map((value, i) => [
                h(value ? 'svg:path.rule' : 'svg:path.zero', {d: `M${left},${y(value)}H${right}`}),
                h('svg:text.end', {x: left - 6, y: y(value) + 4}, labels[i]),
            ]),
            range(along.size)
                .filter(level => level % every === 0 && fits(level))
                .map(level => h('svg:text.middle', {x: x(level), y: bottom + 16}, along.label(level))),
            h('svg:text.middle', {x: (left + right) / 2, y: CHART_HEIGHT - 4}, along.title),
            this.sources
                .map((source, i) => this.lines.map(line => this.curve(this.points(source, line), x, y, line, i)))
                .reverse(),
        );
    }

    drawBars() {
        const {along, ticks} = this,
            labels = this.tickLabels(),
            bars = this.lines.length * this.sources.length;
        const longest = Math.max(...range(along.size).map(level => along.label(level).length));
        const left = Math.min(longest * CHARACTER_WIDTH + 12, this.width * 0.42);
        const thickness = bars > 1 ? 9 : 15,
            step = bars * (thickness + 1) + 9,
            bottom = along.size * step + 4;
        const x = this.scale(left, this.width - 4 - (labels.at(-1).length * CHARACTER_WIDTH) / 2);
        const every = Math.ceil(((labels.at(-1).length + 1) * CHARACTER_WIDTH) / (x(ticks.values[1]) - left));
        const bar = (slot, {level, value, margin}) => {
            const y = 6 + level * step + slot * (thickness + 1);
            return (
                value != null && [
                    h('svg:rect', {
                        x: Math.min(x(0), x(value)),
                        y,
                        width: Math.abs(x(value) - x(0)),
                        height: thickness,
                        rx: 1.5,
                    }),
                    margin > 0 &&
                        h('svg:path.whisker', {d: `M${x(value - margin)},${y + thickness / 2}H${x(value + margin)}`}),
                ]
            );
        };
        return this.svg(
            bottom + 20,
            (_, at) => (at - 2) / step,
            ticks.values.map((value, i) => [
                h(value ? 'svg:path.rule' : 'svg:path.zero', {d: `M${x(value)},0V${bottom}`}),
                i % every === 0 && h('svg:text.middle', {x: x(value), y: bottom + 15}, labels[i]),
            ]),
            range(along.size).map(level =>
                h(
                    'svg:text.end',
                    {x: left - 8, y: 5 + (level + 0.5) * step},
                    shorten(along.label(level), Math.round((left - 12) / CHARACTER_WIDTH)),
                ),
            ),
            this.sources.map((source, i) =>
                this.lines.map(line =>
                    h(
                        `svg:g.series${line}${i ? '.reference' : ''}`,
                        this.points(source, line).map(point => bar((line + 1) * this.sources.length - 1 - i, point)),
                    ),
                ),
            ),
        );
    }
}

function legendOf(series, sources) {
    const key = (style, text) => h('span', h(`i.${style}`), text),
        first = series ? 'plain' : 'series0';
    return h(
        '.legend',
        series && range(series.size).map(line => key(`series${line}`, series.label(line))),
        sources.length > 1 && sources.map((source, i) => key(i ? 'plain.reference' : first, source.name)),
    );
}

// The axes that the pivot shows, without their margins and without long empty stretches at their ends, and the offset
// of their first cell.
function axesToChart(layout, sources) {
    const axes = [...layout.rows, ...layout.columns].map(axis => ({...axis, size: axis.size - (axis.margin ? 1 : 0)}));
    const spans = axes.map(() => [Infinity, -1]);
    for (let index = countOf(axes) - 1; index >= 0; index--) {
        const levels = levelsAt(axes, index),
            offset = layout.base + offsetOf(axes, levels);
        if (sources.some(source => source.value(offset)))
            levels.forEach((level, i) => (spans[i] = [Math.min(spans[i][0], level), Math.max(spans[i][1], level)]));
    }
    let base = layout.base;
    axes.forEach((axis, i) => {
        const [first, last] = spans[i],
            {label} = axis;
        if (last < 0) axis.size = 0;
        else if (axis.size > MOST_SERIES && last > first && last - first < 0.6 * axis.size) {
            Object.assign(axis, {size: last - first + 1, label: level => label(first + level)});
            base += first * axis.stride;
        }
    });
    return [axes, base];
}

// Null when there is nothing to draw. `formatAt(offset)` gives the function that writes the values of that measure.
function chartOf(layout, sources, formatAt, width) {
    const [shown, first] = axesToChart(layout, sources);
    const worth = axis => axis.size + (axis.ordered && axis.size > 2 ? 1e9 : 0);
    const [along, series = null, ...rest] = shown
        .filter(axis => !axis.isMeasures && axis.size > 1)
        .sort((one, other) => worth(other) - worth(one));
    if (!along) return null;
    along.ordered &&= along.size > 2 || series?.size > 2;
    const apart = [...shown.filter(axis => axis.isMeasures), ...rest],
        remarks = [];
    const limit = (count, most, title) => {
        if (count > most)
            remarks.push(h('p.remark', title && `${title}. `, say('The chart shows the first {} of {}.', most, count)));
        return Math.min(count, most);
    };
    along.size = limit(along.size, along.ordered ? MOST_POINTS : MOST_BARS, along.title);
    if (series) series.size = limit(series.size, MOST_SERIES, series.title);
    const count = limit(countOf(apart), MOST_PANELS, apart.map(axis => axis.title).join(', '));
    const across = clamp(Math.floor(width / 290), 1, count === 4 ? 2 : count);
    const panels = range(count).map(index => {
        const levels = levelsAt(apart, index),
            base = first + offsetOf(apart, levels);
        const panel = new Panel(along, series, base, sources, formatAt(base), (width - 16 * (across - 1)) / across);
        return (
            panel.ticks &&
            h(
                series ? 'figure' : 'figure.lone',
                h('figcaption', apart.map((axis, i) => axis.label(levels[i])).join(', ')),
                along.ordered ? panel.drawLines() : panel.drawBars(),
            )
        );
    });
    return (
        panels.some(Boolean) && [
            h('.panels', {style: `grid-template-columns: repeat(${across}, 1fr)`}, panels),
            legendOf(series, sources),
            remarks,
        ]
    );
}
