// The card of a parameter: a field for one value, or a grid for an array.

const LOOKS_LIKE_A_NUMBER = /^([-+−]?[\d\s.,]*\d[\d\s.,]*(e[-+]?\d+)?|TIME_INFINITE|TIME_UNDEF|null)$/i;

// Both the cells and the editor of a grid.
class ParameterCells {
    constructor(data, edits, done) {
        this.parameter = data.catalog.parameters[0];
        this.axes = dimensionAxes(data.catalog, this.parameter.dimensions);
        this.values = data.exact ?? [this.parameter.value].flat(Infinity);
        const type = typeNamed(data.catalog, data.levels);
        this.isTruth = data.levels === 'bool' || type?.kind === 'bool';
        this.levels = type?.levels ?? (this.isTruth ? [{name: 'false'}, {name: 'true'}] : null);
        this.choices = this.levels && `levels-${this.parameter.name}`;
        Object.assign(this, {edits, done, remark: h('p.remark.fault', {role: 'alert'})});
    }

    levelsOf(offset) {
        return levelsAt(this.axes, offset).map((level, i) => this.axes[i].name(level));
    }

    original(offset) {
        return String(this.values[offset]);
    }

    text(offset) {
        return this.edits.get(this.parameter.name, this.levelsOf(offset)) ?? this.original(offset);
    }

    set(offset, text) {
        text = text.trim();
        const same = text === this.original(offset) || (text !== '' && Number(text) === this.values[offset]);
        this.edits.set(this.parameter.name, this.levelsOf(offset), same ? undefined : text);
        this.complain('');
    }

    undo(offset) {
        this.set(offset, this.original(offset));
    }

    complain(text) {
        this.remark.textContent = text;
    }

    decorate(element, offset) {
        const text = this.text(offset),
            edited = text !== this.original(offset);
        element.classList.toggle('edited', edited);
        element.classList.toggle('invalid', edited && (this.levels ? !text : !LOOKS_LIKE_A_NUMBER.test(text)));
        element.title = edited ? say('Was {}', this.original(offset)) : '';
    }

    show(cell, offset) {
        const text = this.text(offset),
            level = this.levels?.find(each => each.name === text);
        cell.append(level ? labelOf(level) : text === 'null' ? '–' : text);
        this.decorate(cell, offset);
    }

    field() {
        const attributes = {'aria-label': labelOf(this.parameter)},
            text = this.text(0);
        const change = value => {
            this.set(0, String(value));
            this.decorate(field, 0);
            this.done();
        };
        const field =
            this.parameter.type === 'file'
                ? h('input', {...attributes, value: text, readonly: true})
                : this.isTruth
                  ? switchOf('', attributes, text === 'true', change)
                  : this.levels
                    ? selectOf(
                          attributes,
                          this.levels.map(level => [level.name, labelOf(level)]),
                          text,
                          change,
                      )
                    : h('input', {...attributes, value: text, spellcheck: 'false', oninput: () => change(field.value)});
        this.decorate(field, 0);
        if (this.parameter.type === 'file')
            field.title = `${text}\n${say('A file is chosen in the scenario, not here.')}`;
        field.classList.add('field');
        return field;
    }
}

// `changed` is called after each edit.
function fillParameterCard(card, data, edits, changed) {
    const redraw = () => fillParameterCard(card, data, edits, changed);
    const cells = new ParameterCells(data, edits, () => {
        undo.hidden = !edits.parameters.has(name);
        changed();
    });
    const {parameter, axes} = cells,
        {name} = parameter;
    const undo = h(
        'button.quiet.undo',
        {
            'hidden': !edits.parameters.has(name),
            'title': say('Undo'),
            'aria-label': say('Undo'),
            'onclick'() {
                edits.parameters.delete(name);
                redraw();
                changed();
            },
        },
        '↺',
    );
    card.grid?.finishTyping?.(true);
    card.classList.remove('empty');
    card.classList.toggle('scalar', !axes.length);
    if (!axes.length) {
        fill(card, headingOf(parameter, undo), cells.field(), noteOf(data.notes));
        return;
    }
    const layout = new Layout(`parameter ${name}`, axes),
        grid = new Grid(layout, cells, cells);
    const focused = card.grid?.element === document.activeElement;
    fill(
        card,
        headingOf(parameter, undo, grid.copyButton()),
        noteOf(data.notes),
        h('.controls', layout.caption(), layout.controls(redraw)),
        grid.element,
        grid.remark(),
        cells.remark,
        cells.levels &&
            h(
                'datalist',
                {id: cells.choices},
                cells.levels.map(level => h('option', {value: level.name}, labelOf(level))),
            ),
    );
    grid.resume(card.grid);
    card.grid = grid;
    if (focused) grid.element.focus({preventScroll: true});
}
