// The page of `mgvm report`, which carries all its content as JSON.

const embedded = id => JSON.parse(document.getElementById(id).textContent);

function plainTable(headings, rows) {
    return h(
        rows.length > SHORT_GRID ? '.grid.plain.long' : '.grid.plain',
        h(
            'table',
            h(
                'thead',
                h(
                    'tr',
                    headings.map((text, i) => h(i ? 'th' : 'th.side', text)),
                ),
            ),
            h(
                'tbody',
                rows.map(([first, ...rest]) =>
                    h(
                        'tr',
                        h('th.side', first),
                        rest.map(text => h('td', text)),
                    ),
                ),
            ),
        ),
    );
}

class Report {
    constructor() {
        Object.assign(this, {model: embedded('model'), run: embedded('run'), detailed: false});
        chooseLanguage(this.model.catalog, reader.code);
        this.tables = new Shelf('tables', (card, name) =>
            fillTableCard(card, unpacked(embedded(`table-${name}`)), this.run),
        );
        this.comparison = h('.comparison');
        this.about = h('.about');
        makeFrame(this, [this.tables]);
        this.tables.element.prepend(this.about, this.comparison);
        window.onbeforeprint = window.onafterprint = event => {
            Grid.printing = event.type === 'beforeprint';
            this.tables.refresh();
            this.tables.freshen(Grid.printing ? this.tables.cards.values() : []);
        };
        this.draw();
    }

    facts() {
        const runs = this.run.baseline ? [this.run.baseline, this.run] : [this.run];
        const rows = [
            ['Members', 'members'],
            ['Cases', 'cases'],
            ['Events', 'events'],
            ['Seed', 'seed'],
        ]
            .filter(([, key]) => runs.some(run => run[key]))
            .map(([title, key]) => [
                say(title),
                ...runs.map(run => (key === 'seed' ? run.seed : formatNumber(run[key] || null))),
            ]);
        return plainTable([say('Scenario'), ...runs.map(run => run.name)], rows);
    }

    changes() {
        const {changes, change_count: count} = this.run;
        const labels = new Map(this.model.catalog.parameters.map(parameter => [parameter.name, labelOf(parameter)]));
        const rows = changes.map(([name, levels, ...values]) => [
            `${labels.get(name) ?? name}${levels ? ` [${levels}]` : ''}`,
            ...values.map((value, i) => (value === null ? '–' : levels === null && i ? say('other values') : value)),
        ]);
        return h(
            'div',
            plainTable([say('Parameters that differ'), say('Baseline'), say('Variant')], rows),
            count > changes.length && h('p.remark', say('and {} more', count - changes.length)),
        );
    }

    draw() {
        const {catalog, notes} = this.model;
        fill(
            this.bar,
            titleOf(catalog, this.run.name),
            h('.status'),
            languageSwitch(catalog, () => this.draw()),
        );
        fill(
            this.about,
            labelOf(catalog) !== catalog.name && h('h2', labelOf(catalog)),
            noteOf(notes),
            h('.facts', this.facts(), this.run.change_count > 0 && this.changes()),
        );
        drawSide(this, [this.tables]);
        this.arrange();
        this.drawResults();
    }

    arrange() {
        this.tables.arrange(this.model, this.detailed, this.search.value);
        this.tables.mark(moveBadges(this.run));
    }

    drawResults() {
        fill(
            this.comparison,
            comparisonOf(this.run, this.run.baseline?.name, () => this.drawResults()),
        );
        this.tables.refresh();
    }
}

new Report();
