// The cells that the reader has changed, as text, which only the server reads as values. They are kept by the names of
// their levels, so they stay right when the model's types are edited.

class Edits {
    constructor(json = {}) {
        this.members = json.members;
        this.parameters = new Map();
        const gather = (name, value, levels) =>
            typeof value === 'object'
                ? Object.entries(value).forEach(([level, inner]) => gather(name, inner, [...levels, level]))
                : this.set(name, levels, String(value));
        for (const [name, value] of Object.entries(json.parameters ?? {})) gather(name, value, []);
    }

    get(name, levels) {
        return this.parameters.get(name)?.get(JSON.stringify(levels));
    }

    // Without a text, the cell is as the scenario has it.
    set(name, levels, text) {
        const cells = this.parameters.get(name) ?? new Map();
        text === undefined ? cells.delete(JSON.stringify(levels)) : cells.set(JSON.stringify(levels), text);
        cells.size ? this.parameters.set(name, cells) : this.parameters.delete(name);
    }

    // In the form of a scenario.
    toString() {
        const parameters = Object.create(null);
        for (const [name, cells] of this.parameters) {
            for (const [key, text] of cells) {
                const path = [name, ...JSON.parse(key)],
                    last = path.pop();
                path.reduce((object, step) => (object[step] ??= Object.create(null)), parameters)[last] = text;
            }
        }
        return JSON.stringify({members: this.members, parameters});
    }
}
