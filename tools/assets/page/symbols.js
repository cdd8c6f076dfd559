// Parameters and tables as arrays with axes, from the catalog that comes with each.
//
// An axis has a key, a title, a size and a stride, and gives the name and the label of each level. It is `ordered` if a
// line may join its levels, and its last level is a total if it has a `margin`.

const inLanguage = texts => texts?.[reader.code] ?? texts?.[reader.codes[0]];
const labelOf = symbol => inLanguage(symbol.label) ?? symbol.name;
const typeNamed = (catalog, name) => catalog.types.find(type => type.name === name);
const levelCount = type => type.levels?.length ?? type.size;
const levelName = (type, level) => (type.levels ? type.levels[level].name : String(type.lower + level));

function dimensionAxes(catalog, dimensions) {
    const axes = dimensions.map(dimension => {
        const type = typeNamed(catalog, dimension.type),
            count = levelCount(type);
        const unnamed = /^Dim\d+$/.test(dimension.name) && type.kind !== 'bool';
        return {
            key: dimension.name,
            title: inLanguage(dimension.label) ?? (unnamed ? labelOf(type) : dimension.name),
            size: count + (dimension.margin ? 1 : 0),
            margin: Boolean(dimension.margin),
            ordered: !type.levels || type.levels.every(level => /^[[(\d-]/.test(level.name)), // numbers or intervals
            name: level => levelName(type, level),
            label: level =>
                level === count ? say('All') : type.levels ? labelOf(type.levels[level]) : levelName(type, level),
        };
    });
    axes.reduceRight((stride, axis) => (axis.stride = stride) * axis.size, 1);
    return axes;
}

const countOf = axes => axes.reduce((count, axis) => count * axis.size, 1);

// In the declared order, with the measures where the table has them.
function tableAxes(catalog, table) {
    const axes = dimensionAxes(catalog, table.dimensions);
    axes.splice(clamp(table.measure_position, 0, axes.length), 0, {
        key: ' measures',
        title: say('Measure'),
        size: table.measures.length,
        stride: countOf(axes),
        isMeasures: true,
        label: level => labelOf(table.measures[level]),
    });
    return axes;
}

// The level of each axis at the index'th combination of them, the last changing fastest.
function levelsAt(axes, index) {
    const levels = [];
    for (let i = axes.length - 1; i >= 0; i--) {
        levels[i] = index % axes[i].size;
        index = Math.floor(index / axes[i].size);
    }
    return levels;
}

const offsetOf = (axes, levels) => axes.reduce((offset, axis, i) => offset + axis.stride * levels[i], 0);

function headingOf(symbol, ...more) {
    const label = labelOf(symbol);
    return h('header', h('div', h('h3', label), label !== symbol.name && h('code.name', symbol.name)), more);
}
