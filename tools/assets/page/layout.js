// Where each axis of a pivot goes: down the rows, across the columns, or nowhere, at one level.

const FEW_COLUMNS = 12,
    MANY_ROWS = 600,
    MOST_CHOICES = 2000;

class Layout {
    // What the reader has chosen outlives runs and compilations.
    static choices = new Map();

    // With a table's `values`, the levels that are held at first are those with most to see, and stay if it is `final`.
    constructor(name, axes, values, final) {
        if (!Layout.choices.has(name)) Layout.choices.set(name, new Map());
        this.chosen = Layout.choices.get(name);
        this.axes = axes;
        this.places = this.usualPlaces();
        if (values) this.holdFullestLevels(values, final);
        for (const axis of axes) {
            const place = this.chosen.get(axis.key);
            if (typeof place === 'string' || place < axis.size) this.places.set(axis, place);
        }
        this.rows = axes.filter(axis => this.places.get(axis) === 'rows');
        this.columns = axes.filter(axis => this.places.get(axis) === 'columns');
        this.fixed = axes.filter(axis => typeof this.places.get(axis) === 'number');
        this.base = offsetOf(
            this.fixed,
            this.fixed.map(axis => this.places.get(axis)),
        );
    }

    // A small axis goes across, the last by preference. Outer axes are held at their total until the rest can be read.
    usualPlaces() {
        const places = new Map(this.axes.map(axis => [axis, axis.size > 1 ? 'rows' : 0]));
        const free = this.axes.filter(axis => axis.size > 1),
            measures = this.axes.find(axis => axis.isMeasures);
        const across =
            free.length > 1 &&
            (free.findLast(axis => axis.size <= FEW_COLUMNS) ??
                free.slice(-2).reduce((one, other) => (one.size < other.size ? one : other)));
        if (across) places.set(across, 'columns');
        else if (measures?.size === 1) places.set(measures, free.length ? 'columns' : 'rows');
        const down = free.filter(axis => axis !== across);
        while (down.length > 2 || (down.length > 1 && countOf(down) > MANY_ROWS)) {
            const smallest = down.reduce((one, other) => (other.size < one.size ? other : one));
            const axis = down.includes(measures) ? measures : smallest;
            places.set(axis, axis.margin ? axis.size - 1 : 0);
            down.splice(down.indexOf(axis), 1);
        }
        return places;
    }

    holdFullestLevels(values, final) {
        const levelAt = (axis, offset) => Math.floor(offset / axis.stride) % axis.size;
        const held = this.axes.filter(axis => axis.size > 1 && typeof this.places.get(axis) === 'number');
        let filled = held.length ? range(values.length).filter(offset => values[offset]) : [];
        for (const axis of held) {
            const counts = new Array(axis.size).fill(0);
            filled.forEach(offset => counts[levelAt(axis, offset)]++);
            const usual = this.places.get(axis),
                most = counts.reduce((one, other) => Math.max(one, other));
            const level = counts[usual] >= 0.75 * most ? usual : counts.indexOf(most);
            this.places.set(axis, level);
            if (final && !this.chosen.has(axis.key)) this.chosen.set(axis.key, level);
            filled = filled.filter(offset => levelAt(axis, offset) === level);
        }
    }

    // The levels that are held and that no control shows.
    caption() {
        const single = this.fixed.filter(axis => axis.size === 1);
        return single.length > 0 && h('span.caption', single.map(axis => axis.label(0)).join(', '));
    }

    controls(changed) {
        const free = this.axes.filter(axis => axis.size > 1);
        return free.length > 1 && free.map(axis => h('label.axis', h('span', axis.title), this.control(axis, changed)));
    }

    control(axis, changed) {
        const places = [
            ['rows', say('in rows')],
            ['columns', say('in columns')],
        ];
        const select = selectOf({'data-axis': axis.key}, places, 'rows', place => {
            this.chosen.set(axis.key, /^\d/.test(place) ? Number(place) : place);
            changed(axis.key);
        });
        const levels = [...range(Math.min(axis.size - 1, MOST_CHOICES)), axis.size - 1];
        select.append(
            h(
                'optgroup',
                {label: say('Only')},
                levels.map(value => h('option', {value}, axis.label(value))),
            ),
        );
        select.value = this.places.get(axis);
        return select;
    }
}
