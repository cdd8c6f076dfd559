// A pivot as a grid that behaves like a spreadsheet: select, copy, and if it has an editor, type and paste.
// Of a long grid, only the rows in view are in the document.
//
// `cells` has show(td, offset, part), text(offset, part) and `parts`, the headings of the columns that each cell is
// split into. An editor has set(offset, text), undo(offset), done() after each change, complain(text) and `choices`.

const ROW_HEIGHT = 26,
    SHORT_GRID = 14,
    ALWAYS_DRAWN = 150,
    SPARE_ROWS = 16,
    MOST_ROWS = 500000,
    MOST_COLUMNS = 400;

class Grid {
    static printing = false; // then new grids have all their rows

    constructor(layout, cells, editor) {
        Object.assign(this, {layout, cells, editor, parts: cells.parts?.length ?? 1, first: 0});
        this.height = Math.min(countOf(layout.rows), MOST_ROWS);
        this.width = Math.min(countOf(layout.columns), MOST_COLUMNS) * this.parts;
        this.body = h('tbody');
        this.head = this.makeHead();
        this.element = h(
            '.grid',
            {tabindex: 0, role: 'grid', onscroll: () => this.follow()},
            h('table', this.head, this.body),
        );
        this.element.classList.toggle('editable', Boolean(editor));
        this.element.classList.toggle('long', this.height > SHORT_GRID);
        this.element.grid = this;
        this.element.onkeydown = event => this.press(event);
        this.element.onfocus = () => this.anchor || this.select([0, 0], false, false);
        this.element.onmousedown = this.element.onmouseover = this.element.ondblclick = event => this.point(event);
        this.draw();
    }

    remark() {
        const cut = countOf(this.layout.rows) > MOST_ROWS || countOf(this.layout.columns) > MOST_COLUMNS;
        return (
            cut &&
            h(
                'p.remark',
                say(
                    'Only the first {} rows and {} columns are shown. Choose one level of a dimension to see the rest.',
                    this.height,
                    this.width / this.parts,
                ),
            )
        );
    }

    // Takes over the place that the reader had in an earlier grid of the same shape.
    resume(other) {
        if (other?.height !== this.height || other.width !== this.width) return;
        Object.assign(this, {anchor: other.anchor, cursor: other.cursor});
        this.element.scrollTo(...(other.scrolled ?? [0, 0]));
        this.follow();
        this.markSelection();
    }

    offsetAt(row, column) {
        const {rows, columns, base} = this.layout;
        return (
            base +
            offsetOf(rows, levelsAt(rows, row)) +
            offsetOf(columns, levelsAt(columns, Math.floor(column / this.parts)))
        );
    }

    // ---- Drawing

    makeHead() {
        const {rows, columns} = this.layout,
            count = this.width / this.parts;
        const lines = columns.map((axis, i) => {
            const span = countOf(columns.slice(i + 1));
            return range(Math.ceil(count / span)).map(group =>
                h(
                    'th',
                    {scope: 'col', colspan: Math.min(span, count - group * span) * this.parts},
                    axis.label(group % axis.size),
                ),
            );
        });
        if (this.parts > 1 || !lines.length)
            lines.push(
                range(this.width).map(i =>
                    h('th.part', {scope: 'col'}, this.cells.parts?.[i % this.parts] ?? say('Value')),
                ),
            );
        const titles = rows.map(axis => h('th.side', {rowspan: lines.length}, axis.isMeasures ? '' : axis.title));
        return h(
            'thead',
            lines.map((line, i) => h('tr', i === 0 && titles, line)),
        );
    }

    // A label stands only where it, or one to its left, changes.
    makeRow(row) {
        const {rows} = this.layout,
            levels = levelsAt(rows, row);
        const line = h(
            'tr',
            {'data-row': row},
            rows.map((axis, i) => {
                const starts = levels.slice(i + 1).every(level => level === 0),
                    label = axis.label(levels[i]);
                return h(starts ? 'th.side' : 'th.side.same', {scope: 'row', title: label}, label);
            }),
        );
        line.classList.toggle(
            'total',
            rows.some((axis, i) => axis.margin && levels[i] === axis.size - 1),
        );
        line.classList.toggle('opens', rows.length > 1 && row > 0 && levels.at(-1) === 0);
        for (let column = 0; column < this.width; column++) {
            const cell = line.appendChild(document.createElement('td'));
            cell.dataset.column = column;
            this.cells.show(cell, this.offsetAt(row, column), column % this.parts);
        }
        return line;
    }

    draw() {
        this.finishTyping?.(true);
        const count = Math.min(this.height - this.first, this.drawn());
        const space = rows => rows > 0 && h('tr.space', {style: `height: ${rows * ROW_HEIGHT}px`});
        fill(
            this.body,
            space(this.first),
            range(count).map(i => this.makeRow(this.first + i)),
            space(this.height - this.first - count),
        );
        this.markSelection();
    }

    drawn() {
        const all = Grid.printing || (this.height <= ALWAYS_DRAWN && this.height * this.width < 2000);
        return all ? this.height : Math.min(this.height, 3 * SPARE_ROWS);
    }

    // Columns may grow as other rows come into view, but never shrink.
    follow() {
        this.scrolled = [this.element.scrollLeft, this.element.scrollTop];
        const top = Math.floor(this.element.scrollTop / ROW_HEIGHT / SPARE_ROWS) * SPARE_ROWS;
        const first = clamp(top - SPARE_ROWS, 0, this.height - this.drawn());
        if (first === this.first) return;
        for (const heading of this.head.querySelectorAll('th'))
            heading.style.minWidth = `${heading.getBoundingClientRect().width}px`;
        this.first = first;
        this.draw();
    }

    // ---- Selecting

    cellAt([row, column]) {
        return this.body.querySelector(`[data-row="${row}"] > [data-column="${column}"]`);
    }

    selection() {
        const [top, left] = this.anchor.map((at, i) => Math.min(at, this.cursor[i]));
        const [bottom, right] = this.anchor.map((at, i) => Math.max(at, this.cursor[i]));
        return {top, left, rows: bottom - top + 1, columns: right - left + 1};
    }

    markSelection() {
        if (!this.anchor) return;
        const {top, left, rows, columns} = this.selection();
        for (const cell of this.body.querySelectorAll('td')) {
            const row = cell.parentNode.dataset.row - top,
                column = cell.dataset.column - left;
            cell.classList.toggle('selected', row >= 0 && row < rows && column >= 0 && column < columns);
            cell.classList.remove('cursor');
        }
        this.cellAt(this.cursor)?.classList.add('cursor');
    }

    select([row, column], extend, reveal = true) {
        this.cursor = [clamp(row, 0, this.height - 1), clamp(column, 0, this.width - 1)];
        this.anchor = extend && this.anchor ? this.anchor : this.cursor;
        if (reveal) {
            const {element} = this,
                top = this.cursor[0] * ROW_HEIGHT;
            element.scrollTop = clamp(
                element.scrollTop,
                top + this.head.offsetHeight + ROW_HEIGHT - element.clientHeight,
                top,
            );
            this.follow();
            this.cellAt(this.cursor).scrollIntoView({block: 'nearest', inline: 'nearest'});
        }
        this.markSelection();
    }

    point(event) {
        const cell = event.target.closest('td'),
            dragging = event.type === 'mouseover';
        if (!cell || event.target.matches('input') || (dragging && (event.buttons !== 1 || this.finishTyping))) return;
        if (dragging && document.activeElement !== this.element) return;
        const place = [Number(cell.parentNode.dataset.row), Number(cell.dataset.column)];
        event.preventDefault();
        this.finishTyping?.(true);
        this.select(place, event.shiftKey || dragging, false);
        this.element.focus({preventScroll: true});
        if (event.type === 'dblclick' && this.editor) this.startTyping();
    }

    press(event) {
        const command = event.ctrlKey || event.metaKey,
            far = command ? MOST_ROWS : 1;
        const step = {
            ArrowUp: [-far, 0],
            ArrowDown: [far, 0],
            ArrowLeft: [0, -far],
            ArrowRight: [0, far],
            PageUp: [-12, 0],
            PageDown: [12, 0],
            Home: [0, -MOST_ROWS],
            End: [0, MOST_ROWS],
        }[event.key];
        if (event.target !== this.element || !this.anchor) return;
        if (step) {
            this.select(
                this.cursor.map((at, i) => at + step[i]),
                event.shiftKey,
            );
        } else if (command && event.key === 'a') {
            this.anchor = [this.height - 1, this.width - 1];
            this.select([0, 0], true, false);
        } else if (command || !this.editor) {
            return;
        } else if (event.key === 'Delete' || event.key === 'Backspace') {
            this.change(this.selection(), offset => this.editor.undo(offset));
        } else if (event.key === 'Enter' || event.key === 'F2' || event.key.length === 1) {
            this.startTyping(event.key.length === 1 ? event.key : undefined);
        } else {
            return;
        }
        event.preventDefault();
    }

    // ---- Editing

    change({top, left, rows, columns}, act) {
        for (let row = 0; row < rows; row++)
            for (let column = 0; column < columns; column++) act(this.offsetAt(top + row, left + column), row, column);
        this.draw();
        this.editor.done();
    }

    startTyping(first) {
        this.select(this.cursor, false);
        const [top, left] = this.cursor,
            was = this.cells.text(this.offsetAt(top, left), 0);
        const input = h('input', {value: first ?? was, list: this.editor.choices, spellcheck: 'false'});
        this.finishTyping = keep => {
            this.finishTyping = null;
            const focused = document.activeElement === input;
            input.remove();
            if (keep && input.value !== was)
                this.change({top, left, rows: 1, columns: 1}, offset => this.editor.set(offset, input.value));
            if (focused) this.element.focus({preventScroll: true});
        };
        input.onblur = () => this.finishTyping?.(true);
        input.onkeydown = event => {
            const way = event.shiftKey ? -1 : 1;
            const step = {Enter: [way, 0], Tab: [0, way], ArrowUp: [-1, 0], ArrowDown: [1, 0], Escape: [0, 0]}[
                event.key
            ];
            if (!step || (this.editor.choices && event.key.startsWith('Arrow'))) return;
            event.preventDefault();
            this.finishTyping(event.key !== 'Escape');
            this.select([top + step[0], left + step[1]], false);
        };
        this.cellAt(this.cursor).append(input);
        input.focus();
        input.setSelectionRange(first ? 1 : 0, input.value.length);
    }

    // One value fills the selection. A block goes in whole or not at all.
    paste(text) {
        const block = text
            .replace(/(\r\n?|\n)+$/, '')
            .split(/\r\n?|\n/)
            .map(line => line.split('\t'));
        const area = this.selection(),
            columns = block.reduce((most, line) => Math.max(most, line.length), 0);
        const room = [this.height - area.top, this.width - area.left];
        if (block.length === 1 && columns === 1) {
            this.change(area, offset => this.editor.set(offset, block[0][0]));
        } else if (block.length > room[0] || columns > room[1]) {
            this.editor.complain(
                say(
                    'Nothing was pasted: {} rows of {} cells do not fit here, where there is room for {} of {}.',
                    block.length,
                    columns,
                    ...room,
                ),
            );
        } else {
            this.change({...area, rows: block.length, columns}, (offset, row, column) =>
                this.editor.set(offset, block[row][column] ?? ''),
            );
        }
    }

    // ---- Copying

    lineOf(row, left, columns) {
        return range(columns).map(i => this.cells.text(this.offsetAt(row, left + i), (left + i) % this.parts));
    }

    selectedText() {
        const {top, left, rows, columns} = this.selection();
        return range(rows)
            .map(i => this.lineOf(top + i, left, columns).join('\t'))
            .join('\n');
    }

    wholeText() {
        const {rows, columns} = this.layout;
        const labels = (axes, index) => levelsAt(axes, index).map((level, i) => axes[i].label(level));
        const headings = range(this.width).map(i =>
            [
                ...labels(columns, Math.floor(i / this.parts)),
                ...(this.parts > 1 ? [this.cells.parts[i % this.parts]] : []),
            ].join(', '),
        );
        const lines = range(this.height).map(row => [...labels(rows, row), ...this.lineOf(row, 0, this.width)]);
        return [[...rows.map(axis => axis.title), ...headings], ...lines]
            .map(line => line.map(text => text.replace(/\s/g, ' ')).join('\t'))
            .join('\n');
    }

    copyButton() {
        return h(
            'button.quiet',
            {title: say('Copy for a spreadsheet'), onclick: () => navigator.clipboard.writeText(this.wholeText())},
            say('Copy'),
        );
    }
}

// Browsers differ in where they send these when the focus is on no text field.
document.addEventListener('copy', event => {
    const grid = document.activeElement.grid;
    if (grid?.anchor) {
        event.clipboardData.setData('text/plain', grid.selectedText());
        event.preventDefault();
    }
});

document.addEventListener('paste', event => {
    const grid = document.activeElement.closest('.grid')?.grid,
        text = event.clipboardData.getData('text/plain');
    if (!grid?.editor || (grid.finishTyping && !/[\t\n]/.test(text.trim()))) return;
    grid.finishTyping?.(false);
    grid.paste(text);
    event.preventDefault();
});
