// The encyclopedia works without a script. This one adds the search box and the title of each article.

const MOST_FOUND = 60;
const search = document.querySelector('nav input'),
    modelName = document.title;
const articles = [...document.querySelectorAll('article[data-label]')];

search.oninput = () => {
    const wanted = search.value.trim().toLowerCase(),
        has = text => text.toLowerCase().includes(wanted);
    const found = wanted
        ? new Set([
              ...articles.filter(article => has(article.id)),
              ...articles.filter(article => has(article.dataset.label)),
          ])
        : [];
    fill(
        document.getElementById('found-topics'),
        [...found]
            .slice(0, MOST_FOUND)
            .map(article => h('a', {href: `#${article.id}`}, h('code', article.id), h('span', article.dataset.label))),
    );
};

search.onkeydown = event => {
    if (event.key === 'Enter') {
        document.querySelector('#found-topics a')?.click();
        search.value = '';
        search.oninput();
    }
};

window.onhashchange = window.onload = () => {
    const article = document.querySelector(':target')?.closest('article');
    document.title = article?.dataset.label === undefined ? modelName : `${article.id} · ${modelName}`;
};
