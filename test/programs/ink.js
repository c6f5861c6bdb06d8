import { Box, render, Text, useApp, useInput } from 'ink';
import { createElement as element, useState } from 'react';

function Todo() {
  const [draft, setDraft] = useState('');
  const [items, setItems] = useState([]);
  const [chosen, setChosen] = useState(0);
  const { exit } = useApp();
  useInput((typed, key) => {
    if (key.escape) exit();
    else if (key.downArrow) setChosen(chosen + 1);
    else if (key.return) {
      setItems([...items, draft.toUpperCase()]);
      setDraft('');
    } else setDraft(draft + typed);
  });
  const rows = items.map((item, index) =>
    element(Text, { key: item, color: index === chosen ? 'green' : undefined }, item),
  );
  return element(
    Box,
    { borderStyle: 'round', flexDirection: 'column', width: 30 },
    element(Text, null, `New: ${draft}`),
    ...rows,
    element(Text, null, `${items.length} items`),
  );
}

await render(element(Todo)).waitUntilExit();
console.log('saved');
