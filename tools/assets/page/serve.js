// The page of `mgvm serve`. It follows the server's state, and sends the reader's edits with each run.

const TOKEN = new URLSearchParams(location.search).get('token');

// With a body it is a POST. Yields the response whatever its status, and fails only when the server is gone.
function ask(path, query = {}, body = undefined) {
    return fetch(`${path}?${new URLSearchParams({token: TOKEN, ...query})}`, {
        method: body === undefined ? 'GET' : 'POST',
        body,
    });
}

// Of several replies for one card, only the one that was asked for last is used.
function loader(path, show) {
    return async (card, name) => {
        const turn = (card.turn = {});
        const response = await ask(path, {name}),
            data = response.ok && (await response.json());
        if (card.turn === turn) show(card, data);
    };
}

function vacate(card) {
    fill(card, card.firstChild, h('p.remark', say('No results yet.'))).classList.remove('empty');
}

function messageOf({level, message, path, line, column, source}) {
    const letters = [...(source ?? '')];
    return h(
        `.message.${level}`,
        h('p', path && h('code', line ? `${path}:${line}:${column}` : path), h('b', level), message),
        line > 0 &&
            h(
                'pre',
                letters.slice(0, column - 1).join(''),
                h('mark', /^(\w+|.|)/u.exec(letters.slice(column - 1).join(''))[0] || ' '),
                letters
                    .slice(column - 1)
                    .join('')
                    .replace(/^(\w+|.|)/u, ''),
            ),
    );
}

class Workbench {
    constructor(edits) {
        Object.assign(this, {edits, sent: String(edits), state: {messages: []}, refusal: [], detailed: false});
        this.parameters = new Shelf(
            'parameters',
            loader('parameter', (card, data) => data && fillParameterCard(card, data, this.edits, () => this.edited())),
        );
        const loadTable = loader('table', (card, data) =>
            data ? fillTableCard(card, unpacked(data.table), data.run) : vacate(card),
        );
        this.tables = new Shelf('tables', (card, name) => (this.state.run ? loadTable(card, name) : vacate(card)));
        this.shelves = [this.parameters, this.tables];
        this.status = h('.status', {id: 'status', role: 'status'});
        this.progress = h('progress', {max: 100});
        this.messages = h('section', {'id': 'messages', 'aria-live': 'polite'});
        this.comparison = h('.comparison');
        this.about = h('.about');
        makeFrame(this, this.shelves);
        this.bar.after(this.messages);
        this.tables.element.prepend(this.comparison);
        this.parameters.element.prepend(this.about);
        document.addEventListener('keydown', event => {
            const inField = event.target.matches('input.field, #members');
            if (event.key === 'Enter' && (event.ctrlKey || event.metaKey || inField)) this.run();
        });
        this.drawBar();
    }

    // ---- Following the server

    async follow() {
        try {
            for (;;) {
                const response = await ask('state', {after: this.state.version ?? -1});
                if (!response.ok) break;
                await this.take(await response.json());
            }
        } catch (error) {
            if (!(error instanceof TypeError && /fetch|load|network/i.test(error.message))) throw error;
        }
        this.state.stage = 'gone';
        this.drawStatus();
    }

    async take(state) {
        const earlier = this.state,
            rebuilt = state.build && state.build !== earlier.build;
        if (rebuilt) {
            this.model = await (await ask('model')).json();
            chooseLanguage(this.model.catalog, reader.code);
            const known = new Set(this.model.catalog.parameters.map(parameter => parameter.name));
            [...this.edits.parameters.keys()].forEach(name => known.has(name) || this.edits.parameters.delete(name));
        }
        this.state = state;
        if (rebuilt) this.draw();
        else if (state.run?.id !== earlier.run?.id) this.drawResults();
        this.drawStatus();
        this.drawMessages();
    }

    // ---- What the reader does

    edited() {
        this.refusal = [];
        this.unsent = String(this.edits) !== this.sent;
        this.parameters.mark(name => this.edits.parameters.has(name) && say('edited'));
        this.drawStatus();
        this.drawMessages();
    }

    // Yields the response, or nothing after showing why the edits were refused.
    async send(path) {
        const edits = String(this.edits),
            response = await ask(path, {}, edits);
        if (response.ok && path === 'run') this.sent = edits;
        this.edited();
        if (response.ok) return response;
        this.refusal = (await response.json().catch(() => ({}))).messages ?? [
            {level: 'error', message: response.statusText},
        ];
        this.drawStatus();
        this.drawMessages();
    }

    run() {
        return this.model && this.send('run');
    }

    async download() {
        const response = await this.send('scenario');
        if (response) {
            const href = URL.createObjectURL(await response.blob());
            h('a', {href, download: 'scenario.json'}).click();
            setTimeout(() => URL.revokeObjectURL(href), 60000);
        }
    }

    undoAll() {
        this.edits.parameters.clear();
        this.parameters.refresh();
        this.edited();
    }

    // ---- Drawing

    draw() {
        document.title = `${this.model.catalog.name}: ${this.model.scenario}`;
        const {catalog, notes} = this.model;
        fill(this.about, labelOf(catalog) !== catalog.name && h('h2', labelOf(catalog)), noteOf(notes));
        this.drawBar();
        drawSide(this, this.shelves);
        this.arrange();
        this.parameters.refresh();
        this.drawResults();
    }

    arrange() {
        const places = this.shelves.map(shelf => shelf.element.scrollTop);
        this.shelves.forEach((shelf, i) => {
            shelf.arrange(this.model, this.detailed, this.search.value);
            shelf.element.scrollTop = places[i];
        });
        this.tables.mark(moveBadges(this.state.run));
        this.edited();
    }

    drawResults() {
        const {run} = this.state;
        fill(this.comparison, run && comparisonOf(run, this.model.scenario, () => this.drawResults()));
        this.tables.mark(moveBadges(run));
        this.tables.refresh();
    }

    drawBar() {
        const {model} = this,
            button = (id, text, onclick, title) => h('button', {id, title, onclick}, say(text));
        const members = h('input', {
            id: 'members',
            type: 'number',
            min: 1,
            value: this.edits.members ?? model?.members,
            oninput: () => {
                const count = Number(members.value);
                this.edits.members = members.value === '' || count === model.members ? undefined : count;
                this.edited();
            },
        });
        this.buttons = {
            run: button('run', 'Run', () => this.run(), 'Ctrl+Enter'),
            cancel: button('cancel', 'Cancel', () => ask('cancel', {}, '')),
            undo: button('undo', 'Undo all edits', () => this.undoAll()),
            keep: button(
                'keep',
                'Keep as baseline',
                () => ask('keep', {}, String(!this.state.kept)),
                say('Compare later runs with the last full run'),
            ),
            download: button('download', 'Download scenario', () => this.download()),
        };
        const {run, cancel, undo, keep, download} = this.buttons;
        fill(
            this.bar,
            titleOf(model?.catalog ?? {name: 'mgvm'}, model?.scenario ?? ''),
            model && [
                run,
                cancel,
                h(
                    'label.members',
                    {title: say('Independent replicates, which give standard errors')},
                    say('Members'),
                    members,
                ),
            ],
            this.status,
            this.progress,
            model && [undo, keep, download, languageSwitch(model.catalog, () => this.draw())],
        );
    }

    statusText() {
        const {stage, run, percent} = this.state,
            timeBased = this.model?.catalog.time_based;
        const estimate =
            run?.estimate &&
            (run.time_share
                ? say('First estimate: only the first {}% of the time', Number((100 * run.time_share).toPrecision(2)))
                : say(timeBased ? 'First estimate from one member' : 'First estimate from {} cases', run.cases));
        if (stage === 'gone') return say('The server has stopped');
        if (stage === 'failed' || this.refusal.length) return say('Error');
        if (stage === 'done')
            return this.unsent
                ? say('Edited: run to see the effect')
                : say(
                      timeBased ? '{} events in {} s' : '{} cases in {} s',
                      timeBased ? run.events : run.cases,
                      formatNumber(run.seconds, 2),
                  );
        const doing =
            {compiling: 'Compiling', baseline: 'Running the baseline', cancelled: 'Cancelled'}[stage] ?? 'Running';
        return [say(doing) + (stage === 'running' || stage === 'baseline' ? ` ${percent} %` : ''), estimate]
            .filter(Boolean)
            .join(' · ');
    }

    drawStatus() {
        const {stage, percent, kept, run} = this.state,
            {buttons} = this;
        const busy = ['compiling', 'estimating', 'running', 'baseline'].includes(stage);
        this.status.textContent = this.statusText();
        this.status.dataset.stage = this.refusal.length ? 'failed' : stage === 'done' && this.unsent ? 'edited' : stage;
        this.progress.hidden = !busy;
        this.progress.value = percent ?? 0;
        buttons.cancel.disabled = !busy;
        buttons.run.disabled = buttons.download.disabled = stage === 'gone';
        buttons.undo.hidden = !this.edits.parameters.size;
        buttons.keep.disabled = stage === 'gone' || (!kept && (!run || run.estimate));
        buttons.keep.ariaPressed = String(Boolean(kept));
    }

    // Errors are always in view. Warnings and what the model prints are folded away.
    drawMessages() {
        const {log, run} = this.state,
            all = [...this.refusal, ...this.state.messages];
        const shown = JSON.stringify([all, log, reader.code]);
        if (shown === this.shownMessages) return;
        this.shownMessages = shown;
        const lists = {error: [], warning: []};
        let list = lists.warning;
        for (const message of all) (list = lists[message.level] ?? list).push(messageOf(message));
        const fold = (id, summary, content) =>
            h('details', {id, open: document.getElementById(id)?.open}, h('summary', summary), content);
        fill(
            this.messages,
            lists.error.length > 0 &&
                h('.errors', lists.error, run && h('p.remark', say('The last good tables are still shown.'))),
            lists.warning.length > 0 &&
                fold(
                    'warnings',
                    say('Warnings: {}', all.filter(each => each.level === 'warning').length),
                    lists.warning,
                ),
            Boolean(log) && fold('log', say('What the model printed'), h('pre', log)),
        );
    }
}

ask('edits')
    .then(response => response.json())
    .then(edits => new Workbench(new Edits(edits)).follow());
