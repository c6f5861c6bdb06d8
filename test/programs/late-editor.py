"""A line editor whose echo is late: late-editor.py append|repaint|frame behind|halting [reply]"""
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
    paint(text if pace == 'halting' else text[:-3])
paint(text)
os.write(1, b'\r\n' + (text if reply else b'done') + b'\r\n')
