// A shelf holds the cards of a model's parameters or tables, under the headings of their groups, and the tree of links
// to them. A card is filled only when it comes near the view, so a model may have thousands.

// Without the groups that are left with nothing in them.
function itemsOf(model, kind, detailed, wanted = '') {
    const kept = [],
        open = [];
    const matches = ({symbol}) => `${symbol.name} ${labelOf(symbol)}`.toLowerCase().includes(wanted.toLowerCase());
    for (const [list, index, depth] of model[detailed ? 'detailed' : 'simple'][kind]) {
        const item = {symbol: model.catalog[list][index], isGroup: list === 'groups', index, depth};
        open.length = depth;
        if (item.isGroup) open.push(item);
        else if (matches(item) || open.some(matches))
            kept.push(...open.filter(group => !group.listed && (group.listed = true)), item);
    }
    return kept;
}

function hasTwoViews(model) {
    return Object.keys(model.simple).some(
        kind => itemsOf(model, kind, false).length !== itemsOf(model, kind, true).length,
    );
}

class Shelf {
    // `fillCard(card, name)` may be asynchronous.
    constructor(kind, fillCard) {
        Object.assign(this, {kind, fillCard, cards: new Map(), links: [], near: new Set()});
        this.tree = h('ul.tree');
        this.list = h('.cards');
        this.element = h('section.shelf', {id: kind}, this.list);
        this.observer = new IntersectionObserver(
            entries => {
                for (const {target, isIntersecting} of entries)
                    isIntersecting ? this.near.add(target) : this.near.delete(target);
                this.freshen();
            },
            {root: this.element, rootMargin: '900px'},
        );
        // The card that a link led to stays at the top while those around it fill, until the reader takes over.
        new ResizeObserver(() => this.pinned?.scrollIntoView()).observe(this.list);
        for (const kind of ['wheel', 'pointerdown', 'keydown', 'focusin'])
            document.addEventListener(kind, event => this.element.contains(event.target) && (this.pinned = null), {
                passive: true,
            });
    }

    // Cards that are there already stay, so that nothing jumps.
    arrange(model, detailed, wanted) {
        const items = itemsOf(model, this.kind, detailed, wanted),
            placed = new Map();
        fill(
            this.list,
            items.map(({symbol, isGroup, index, depth}) => {
                if (placed.has(symbol.name)) return null;
                placed.set(
                    symbol.name,
                    isGroup
                        ? h(
                              depth ? '.group.inner' : '.group',
                              h('h2', labelOf(symbol)),
                              noteOf(model.group_notes[index]),
                          )
                        : this.cardOf(symbol),
                );
                return placed.get(symbol.name);
            }),
        );
        this.placed = placed;
        this.links = items.map(({symbol, isGroup, depth}) =>
            h(
                isGroup ? 'a.branch' : 'a',
                {
                    href: `#${symbol.name}`,
                    title: `${labelOf(symbol)} (${symbol.name})`,
                    style: `--depth: ${depth}`,
                    onclick: () => !this.reveal(symbol.name),
                },
                h('span', labelOf(symbol)),
                h('small'),
            ),
        );
        fill(
            this.tree,
            this.links.map(link => h('li', link)),
        );
    }

    cardOf(symbol) {
        if (!this.cards.has(symbol.name)) {
            const card = h('article.card.empty', {'data-name': symbol.name}, headingOf(symbol));
            card.stale = true;
            this.cards.set(symbol.name, card);
            this.observer.observe(card);
        }
        return this.cards.get(symbol.name);
    }

    reveal(name) {
        const element = (this.pinned = this.placed?.get(name));
        this.element.style.scrollPaddingTop = `${10 + (this.element.querySelector('.comparison')?.offsetHeight ?? 0)}px`;
        element?.scrollIntoView();
        element?.animate({outlineColor: ['var(--accent)', 'transparent']}, 1200);
        return Boolean(element);
    }

    // `badge(name)` gives the text beside a link.
    mark(badge) {
        for (const link of this.links) link.lastChild.textContent = badge(link.getAttribute('href').slice(1)) || '';
    }

    refresh() {
        for (const card of this.cards.values()) card.stale = true;
        this.freshen();
    }

    freshen(cards = this.near) {
        for (const card of cards) {
            if (card.stale) {
                card.stale = false;
                this.fillCard(card, card.dataset.name);
            }
        }
    }
}

// What both pages have: a bar, a list of links with a search box, and shelves. `page.draw` fills them.
function makeFrame(page, shelves) {
    page.bar = h('header.bar');
    page.side = h('nav');
    page.search = h('input', {type: 'search', oninput: () => page.arrange()});
    document.body.prepend(
        page.bar,
        h(
            'main',
            page.side,
            shelves.map(shelf => shelf.element),
        ),
    );
    document.addEventListener('click', event => {
        const link = event.target.closest('.note a[href^="#"]');
        if (link) {
            event.preventDefault();
            shelves.some(shelf => shelf.reveal(link.hash.slice(1)));
        }
    });
}

function drawSide(page, shelves) {
    const titles = {parameters: say('Parameters'), tables: say('Tables')};
    page.search.placeholder = page.search.ariaLabel = say('Find');
    fill(
        page.side,
        page.search,
        hasTwoViews(page.model) &&
            switchOf(say('Detailed view'), {id: 'detailed'}, page.detailed, on => {
                page.detailed = on;
                page.arrange();
            }),
        shelves.map(shelf => [h('h2', titles[shelf.kind]), shelf.tree]),
    );
}

function titleOf(catalog, scenario) {
    return h('.title', h('h1', catalog.name || scenario), catalog.name && h('span', scenario));
}
