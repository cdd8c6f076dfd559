// Zooms the timeline of a trace about its middle, and hides the steps that lack the words searched for.
const timeline = document.getElementById('timeline');

document.getElementById('zoom').addEventListener('input', event => {
    const middle = (timeline.scrollLeft + timeline.clientWidth / 2) / timeline.scrollWidth;
    timeline.style.setProperty('--zoom', 2 ** event.target.value);
    timeline.scrollLeft = middle * timeline.scrollWidth - timeline.clientWidth / 2;
});

document.getElementById('search').addEventListener('input', event => {
    const words = event.target.value.toLowerCase().split(/\s+/);
    for (const row of document.querySelectorAll('tbody tr')) {
        const text = [...row.cells].map(cell => cell.textContent).join(' ').toLowerCase();
        row.hidden = !words.every(word => text.includes(word));
    }
});
