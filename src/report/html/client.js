// Runs in the report page. The build bundles it with the player.
import { create } from 'asciinema-player';

const results = [...document.querySelectorAll('.result')];
const players = new Map();

/** Players are heavy, so each is made when its replay is first opened. */
function playerOf(replay) {
  if (!players.has(replay)) {
    const at = replay.querySelector('.to-failure')?.dataset.at;
    const options = {
      fit: 'width',
      theme: 'report',
      controls: true,
      preload: true,
      poster: `npt:${at ? Number(at) + 0.001 : 1e6}`,
    };
    players.set(replay, create({ data: replay.dataset.cast }, replay.querySelector('.player'), options));
  }
  return players.get(replay);
}

for (const replay of document.querySelectorAll('.replay')) {
  let chosenTime;
  const showChosenTime = async () => {
    if (!replay.open) return;
    const player = playerOf(replay);
    if (chosenTime === undefined) return;
    await player.pause();
    await player.seek(chosenTime);
  };
  replay.addEventListener('toggle', showChosenTime);
  replay.closest('.result').addEventListener('click', ({ target }) => {
    const at = target.closest('[data-at]')?.dataset.at;
    if (at === undefined || target.closest('[data-program]').dataset.program !== replay.dataset.program) return;
    chosenTime = Number(at);
    showChosenTime();
  });
}

const form = document.querySelector('form');
form.addEventListener('submit', (event) => event.preventDefault());
form.addEventListener('input', () => {
  const statuses = [...form.querySelectorAll(':checked')].map(({ value }) => value);
  const words = form.querySelector('[type=search]').value.toLowerCase();
  for (const result of results) {
    const named = result.querySelector('.title').textContent.toLowerCase().includes(words);
    result.hidden = !named || !statuses.includes(result.dataset.status);
  }
});
