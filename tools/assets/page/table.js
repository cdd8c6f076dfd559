// The card of a table: a pivot and a chart of one run, beside the run that it is compared with.

// How comparisons are shown, once the reader has chosen.
let chosenMode = null;
const modeOf = run => chosenMode ?? (run.reference === 'previous' ? 'values' : 'beside');
const sideNames = run =>
    run.reference === 'previous' ? [say('Before'), say('Now')] : [say('Baseline'), say('Variant')];

const UNMOVED = -1,
    WITHIN_CHANCE = 1,
    BEYOND_CHANCE = 2;

// Writes out the numbers that come as [number, times].
function unpacked(data) {
    for (const key of ['values', 'se', 'reference', 'reference_se', 'difference_se', 'verdicts'].filter(
        key => data[key],
    )) {
        const numbers = [];
        for (const item of data[key])
            for (let times = Array.isArray(item) ? item[1] : 1; times > 0; times--)
                numbers.push(Array.isArray(item) ? item[0] : item);
        data[key] = numbers;
    }
    return data;
}

// Unless a measure declares its decimals, its largest value gets five digits, and whole numbers get none.
function decimalsOf(measure, values) {
    if (measure.decimals !== undefined) return Math.min(measure.decimals, 20);
    const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const whole = values.every(value => Math.abs(value - Math.round(value)) < 1e-9 * Math.abs(value) || !value);
    return whole ? 0 : clamp(4 - Math.floor(Math.log10(largest)), 0, 20);
}

const isError = (error, value) => value != null && error > Math.abs(value) * 1e-12;

class TableCells {
    constructor(data, run) {
        const {measures} = data.catalog.tables[0];
        this.count = data.values.length / measures.length;
        this.decimals = measures.map((measure, i) =>
            decimalsOf(measure, data.values.slice(i * this.count, (i + 1) * this.count)),
        );
        const vary = (values, errors) =>
            measures.map((_, i) =>
                errors
                    ?.slice(i * this.count, (i + 1) * this.count)
                    .some((error, cell) => isError(error, values[i * this.count + cell])),
            );
        this.varies = vary(data.values, data.se);
        this.referenceVaries = vary(data.reference, data.reference_se);
        this.mode = data.verdicts ? modeOf(run) : 'values';
        if (run.estimate && this.mode !== 'beside')
            // it differs from a full run by chance, if by nothing else
            this.mode = 'values';
        Object.assign(this, {data, run, parts: this.mode === 'beside' ? sideNames(run) : undefined});
    }

    formatAt(offset) {
        return (value, signed) => formatNumber(value, this.decimals[Math.floor(offset / this.count)], signed);
    }

    // The number in a cell, and its standard error.
    numbers(offset, part) {
        const {data, mode} = this,
            now = data.values[offset],
            was = data.reference?.[offset];
        if (mode === 'beside' && part === 0) return [was, data.reference_se?.[offset]];
        if (mode === 'values' || mode === 'beside') return [now, data.se?.[offset]];
        if (now == null || was == null || (mode === 'percent' && !was && now)) return [null];
        const factor = mode === 'percent' && was ? 100 / Math.abs(was) : 1;
        return [data.verdicts[offset] === UNMOVED ? 0 : (now - was) * factor, data.difference_se?.[offset] * factor];
    }

    text(offset, part) {
        return String(this.numbers(offset, part)[0] ?? '');
    }

    show(cell, offset, part) {
        const [value, error] = this.numbers(offset, part),
            isReference = this.parts && part === 0;
        const format =
            this.mode === 'percent' ? (number, signed) => formatNumber(number, 1, signed) : this.formatAt(offset);
        const isChange = this.mode === 'percent' || this.mode === 'difference';
        cell.append(format(value, isChange) + (this.mode === 'percent' && value != null ? ' %' : ''));
        if (isError(error, value)) cell.append(h('small', `±${format(error)}`));
        else if ((isReference ? this.referenceVaries : this.varies)[Math.floor(offset / this.count)])
            // so that the values line up
            cell.append(h('small.blank', {'data-text': `±${format(0)}`}));
        cell.title = value ?? '';
        cell.className = isReference ? 'reference' : value == null ? 'undefined' : '';
        if (!isReference && !this.run.estimate && this.data.verdicts?.[offset] > UNMOVED) this.showMove(cell, offset);
    }

    showMove(cell, offset) {
        const now = this.data.values[offset],
            was = this.data.reference[offset],
            verdict = this.data.verdicts[offset];
        const [before, after] = sideNames(this.run),
            change = now == null || was == null ? null : now - was;
        const judgement =
            {[BEYOND_CHANCE]: `, ${say('more than chance')}`, [WITHIN_CHANCE]: `, ${say('within chance')}`}[verdict] ??
            '';
        cell.classList.add(
            change == null ? 'changed' : change > 0 ? 'risen' : 'fallen',
            this.run.judged && verdict !== BEYOND_CHANCE ? 'slightly' : 'moved',
        );
        cell.title =
            `${before}: ${formatNumber(was)}\n${after}: ${formatNumber(now)}\n` +
            `${say('Difference')}: ${formatNumber(change, undefined, true)}${judgement}`;
    }

    chartSources() {
        const {data} = this,
            [before, after] = sideNames(this.run);
        const source = (name, values, errors, quantile) => ({
            name,
            value: offset => values[offset],
            margin: offset => errors?.[offset] * quantile,
        });
        if (this.mode === 'difference' || this.mode === 'percent')
            return [
                {
                    value: offset => this.numbers(offset)[0],
                    margin: offset => this.numbers(offset)[1] * Math.max(data.quantile, data.reference_quantile),
                },
            ];
        return [
            source(after, data.values, data.se, data.quantile),
            ...(data.verdicts?.some(verdict => verdict > UNMOVED)
                ? [source(before, data.reference, data.reference_se, data.reference_quantile)]
                : []),
        ];
    }
}

// A chart is drawn to the width that it is given, so that its text keeps its size.
const chartSizes = new ResizeObserver(entries =>
    requestAnimationFrame(() => {
        for (const {target} of entries) target.isConnected ? target.draw() : chartSizes.unobserve(target);
    }),
);

function addChart(box, layout, cells) {
    const formatAt = offset => (cells.mode === 'percent' ? value => formatNumber(value, 1) : cells.formatAt(offset));
    let drawnWidth;
    box.draw = () => {
        if (box.clientWidth && box.clientWidth !== drawnWidth)
            fill(box, chartOf(layout, cells.chartSources(), formatAt, (drawnWidth = box.clientWidth)));
        box.hidden = drawnWidth > 0 && !box.firstChild;
    };
    box.draw();
    chartSizes.observe(box);
}

function fillTableCard(card, data, run, focusedAxis) {
    const table = data.catalog.tables[0];
    const layout = new Layout(`table ${table.name}`, tableAxes(data.catalog, table), data.values, !run.estimate);
    const cells = new TableCells(data, run),
        grid = new Grid(layout, cells),
        chart = h('.chart');
    card.classList.remove('empty');
    card.classList.toggle('estimate', Boolean(run.estimate));
    fill(
        card,
        headingOf(table, run.estimate && h('span.tag', say('estimate')), grid.copyButton()),
        noteOf(data.notes),
        h(
            '.controls',
            layout.caption(),
            layout.controls(key => fillTableCard(card, data, run, key)),
        ),
        h('.views', h('.numbers', grid.element, grid.remark()), chart),
    );
    grid.resume(card.grid);
    card.grid = grid;
    addChart(chart, layout, cells);
    [...card.querySelectorAll('select')].find(select => select.dataset.axis === focusedAxis)?.focus();
}

// What the tables are compared with, how many cells moved, and the choice of how to show it.
function comparisonOf(run, baselineName, changed) {
    const errors =
        run.members > 1 && say('± is the standard error over {} members; charts show 95% intervals.', run.members);
    if (!run.reference) return errors && h('p', errors);
    const [moved, beyond] = [1, 2].map(i => run.moves.reduce((sum, move) => sum + move[i], 0));
    const against = {
        baseline: say('Compared with the baseline ({})', baselineName),
        kept: say('Compared with the kept run'),
        previous: say('Compared with the run before'),
    }[run.reference];
    const count =
        say(moved > 1 ? '{} cells moved' : moved ? '1 cell moved' : 'No cell moved', moved) +
        (moved && run.judged ? say(', {} by more than chance', beyond) : '');
    const modes = {values: 'Values', beside: 'Side by side', difference: 'Difference', percent: 'Change in %'};
    return [
        h('b', {id: 'moved'}, run.estimate ? say('Waiting for the full run') : count),
        h(
            '.modes',
            Object.entries(modes).map(([mode, text]) =>
                h(
                    'button',
                    {
                        'data-mode': mode,
                        'aria-pressed': String(mode === modeOf(run)),
                        'onclick'() {
                            chosenMode = mode;
                            changed();
                        },
                    },
                    say(text),
                ),
            ),
        ),
        h('p', `${against}. `, errors || say('Run several members to tell a change from chance.')),
    ];
}

function moveBadges(run) {
    const moves = new Map(run?.moves.map(([name, moved, beyond]) => [name, run.judged ? beyond : moved]));
    return name => moves.get(name) && formatNumber(moves.get(name));
}
