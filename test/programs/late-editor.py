"""A line editor whose echo is late: late-editor.py append|repaint|frame behind|halting|stalling|deaf [reply]"""
import os, sys, threading, time, tty

style, pace, *reply = sys.argv[1:]
FOOTER = b'\r\nEnter accepts'
line = shown = b''


def paint(text):
    global shown
    if text != shown:
        again = b'\r\033[K> ' + text
        os.write(1, {'append': text[len(shown):], 'repaint': again, 'frame': b'\033[A' + again + FOOTER}[style])
    shown = text


if pace == 'behind':
    # It reads on while the painting is outstanding, as editors with a second thread do.
    threading.Thread(target=threading.Event().wait, daemon=True).start()
tty.setraw(0)
os.write(1, b'> ' + (FOOTER if style == 'frame' else b''))
while not line.endswith(b'\r'):
    # The key j is a command, as in a menu.
    line += os.read(0, 1).replace(b'j', b'')
    text = line.rstrip(b'\r')
    if pace == 'halting':
        time.sleep(0.02)
    if pace == 'stalling' and len(text) == 4:
        # Longer than the silence that stands for reading, and with the line erased.
        os.write(1, b'\r\033[K')
        time.sleep(0.12)
    paint({'behind': text[:-3], 'deaf': b''}.get(pace, text))
paint(text)
os.write(1, b'\r\n' + (text if reply else b'done') + b'\r\n')
