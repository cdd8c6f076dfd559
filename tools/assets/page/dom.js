// Making elements. Strings become text nodes, so nothing that a model says is ever read as HTML.

// h('button.primary', {title: 'Run', onclick}, 'Run'). The attributes may be left out; children may be lists, and those
// that are null or false are skipped.
function h(selector, ...children) {
    const [tag, ...classes] = selector.split('.');
    const element = tag.startsWith('svg:')
        ? document.createElementNS('http://www.w3.org/2000/svg', tag.slice(4))
        : document.createElement(tag || 'div');
    if (classes.length) element.classList.add(...classes);
    const attributes = children[0]?.constructor === Object ? children.shift() : {};
    for (const [name, value] of Object.entries(attributes)) {
        if (typeof value === 'function') element[name] = value;
        else if (value !== false && value != null) element.setAttribute(name, value === true ? '' : value);
    }
    return fill(element, children);
}

function fill(element, ...children) {
    element.replaceChildren(...children.flat(Infinity).filter(child => child != null && child !== false));
    return element;
}

// The one exception: a note, which the server has rendered with its own tags turned into text.
function noteOf(notes) {
    const html = notes[reader.index] || notes[0];
    if (!html) return null;
    const element = h('.note');
    element.innerHTML = html;
    for (const link of element.querySelectorAll('a:not([href^="#"])')) link.target = '_blank';
    return element;
}

// `choices` are [value, text].
function selectOf(attributes, choices, chosen, choose) {
    const select = h(
        'select',
        {...attributes, onchange: () => choose(select.value)},
        choices.map(([value, text]) => h('option', {value}, text)),
    );
    select.value = chosen;
    return select;
}

function switchOf(text, attributes, checked, change) {
    const box = h('input', {...attributes, type: 'checkbox', checked, onchange: () => change(box.checked)});
    return h('label.switch', box, text);
}

const range = count => Array.from({length: count}, (_, i) => i);
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
