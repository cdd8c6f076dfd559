// The reader's language. A model's labels come in all of its languages; the page's own words in English and French.

const reader = {code: document.documentElement.lang, index: 0, codes: [], french: false};

function chooseLanguage(catalog, code) {
    reader.codes = catalog.languages.map(language => language.name);
    reader.index = Math.max(
        0,
        reader.codes.findIndex(each => each.toLowerCase() === code.toLowerCase()),
    );
    reader.code = reader.codes[reader.index] ?? '';
    reader.french = /^fr/i.test(reader.code);
    document.documentElement.lang = reader.code.toLowerCase() || 'en';
}

function languageSwitch(catalog, changed) {
    const choices = catalog.languages.map(language => [
        language.name,
        language.label?.[language.name] ?? language.name,
    ]);
    return (
        choices.length > 1 &&
        selectOf({'id': 'language', 'aria-label': say('Language')}, choices, reader.code, code => {
            chooseLanguage(catalog, code);
            changed();
        })
    );
}

// say('{} cases', 5000)
function say(english, ...values) {
    const text = reader.french ? (FRENCH[english] ?? english) : english;
    return text.replace(/\{\}/g, () => (typeof values[0] === 'number' ? formatNumber(values.shift()) : values.shift()));
}

const numberFormats = new Map();

// With so many decimals, or with six significant digits.
function formatNumber(value, decimals, signed = false) {
    if (value == null || !Number.isFinite(value)) return '–';
    decimals ??= Number.isInteger(value) ? 0 : undefined;
    const key = [reader.french, decimals, signed].join();
    if (!numberFormats.has(key)) {
        const digits =
            decimals === undefined
                ? {maximumSignificantDigits: 6}
                : {minimumFractionDigits: decimals, maximumFractionDigits: decimals};
        numberFormats.set(
            key,
            new Intl.NumberFormat(reader.french ? 'fr-CA' : 'en-CA', {
                ...digits,
                signDisplay: signed ? 'exceptZero' : 'negative',
            }),
        );
    }
    return Math.abs(value) >= 1e15 ? value.toExponential(4) : numberFormats.get(key).format(value).replace('-', '−');
}

const FRENCH = {
    'Language': 'Langue',
    'Parameters': 'Paramètres',
    'Tables': 'Tableaux',
    'Find': 'Chercher',
    'Detailed view': 'Vue détaillée',
    'All': 'Tous',
    'Value': 'Valeur',
    'Measure': 'Mesure',
    'in rows': 'en lignes',
    'in columns': 'en colonnes',
    'Only': 'Seulement',
    'Copy': 'Copier',
    'Copy for a spreadsheet': 'Copier pour un tableur',
    'Only the first {} rows and {} columns are shown. Choose one level of a dimension to see the rest.':
        'Seules les {} premières lignes et {} premières colonnes sont affichées. Choisissez un niveau pour voir le reste.',
    'Baseline': 'Référence',
    'Variant': 'Variante',
    'Before': 'Avant',
    'Now': 'Maintenant',
    'Difference': 'Écart',
    'Values': 'Valeurs',
    'Side by side': 'Côte à côte',
    'Change in %': 'Variation en %',
    'more than chance': 'plus que le hasard',
    'within chance': 'dans la marge du hasard',
    'Compared with the baseline ({})': 'Comparé à la référence ({})',
    'Compared with the run before': 'Comparé à l’exécution précédente',
    'Compared with the kept run': 'Comparé à l’exécution conservée',
    'Waiting for the full run': 'En attente de l’exécution complète',
    'No cell moved': 'Aucune cellule n’a bougé',
    '1 cell moved': '1 cellule a bougé',
    '{} cells moved': '{} cellules ont bougé',
    ', {} by more than chance': ', dont {} plus que par hasard',
    '± is the standard error over {} members; charts show 95% intervals.':
        '± est l’erreur type sur {} membres. Les graphiques montrent des intervalles à 95 %.',
    'Run several members to tell a change from chance.':
        'Exécutez plusieurs membres pour distinguer un effet du hasard.',
    'The chart shows the first {} of {}.': 'Le graphique montre les {} premiers sur {}.',
    'Run': 'Exécuter',
    'Cancel': 'Annuler',
    'Members': 'Membres',
    'Independent replicates, which give standard errors': 'Répliques indépendantes, qui donnent des erreurs types',
    'Keep as baseline': 'Garder comme référence',
    'Compare later runs with the last full run': 'Comparer les prochaines exécutions à la dernière',
    'Download scenario': 'Télécharger le scénario',
    'Undo': 'Rétablir',
    'Undo all edits': 'Tout rétablir',
    'edited': 'modifié',
    'Was {}': 'Était {}',
    'estimate': 'estimation',
    'Compiling': 'Compilation',
    'Running': 'Exécution',
    'Running the baseline': 'Exécution de la référence',
    'Cancelled': 'Annulé',
    'Error': 'Erreur',
    'Edited: run to see the effect': 'Modifié : exécutez pour voir l’effet',
    'First estimate from {} cases': 'Première estimation sur {} cas',
    'First estimate: only the first {}% of the time': 'Première estimation : seulement les premiers {} % du temps',
    'First estimate from one member': 'Première estimation sur un membre',
    '{} cases in {} s': '{} cas en {} s',
    '{} events in {} s': '{} événements en {} s',
    'The last good tables are still shown.': 'Les derniers tableaux valides restent affichés.',
    'The server has stopped': 'Le serveur est arrêté',
    'Warnings: {}': 'Avertissements : {}',
    'What the model printed': 'Ce que le modèle a écrit',
    'No results yet.': 'Pas encore de résultats.',
    'A file is chosen in the scenario, not here.': 'Un fichier se choisit dans le scénario, pas ici.',
    'Nothing was pasted: {} rows of {} cells do not fit here, where there is room for {} of {}.':
        'Rien n’a été collé : {} lignes de {} cellules ne tiennent pas ici, où il y a de la place pour {} de {}.',
    'Scenario': 'Scénario',
    'Cases': 'Cas',
    'Events': 'Événements',
    'Seed': 'Germe',
    'Parameters that differ': 'Paramètres qui diffèrent',
    'and {} more': 'et {} de plus',
    'other values': 'autres valeurs',
};
