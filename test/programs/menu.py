"""A curses menu with a counter that is repainted in place, and the mouse."""
import curses

CHOICES = ['Start', 'Options', 'Quit']


def menu(screen):
    curses.curs_set(0)
    curses.mousemask(curses.ALL_MOUSE_EVENTS)
    curses.mouseinterval(0)
    chosen = moves = 0
    while True:
        screen.addstr(0, 0, f'moves: {moves}   size: {screen.getmaxyx()}')
        for row, choice in enumerate(CHOICES):
            screen.addstr(2 + row, 2, choice, curses.A_REVERSE if row == chosen else 0)
        key = screen.getch()
        if key == ord('\n'):
            return CHOICES[chosen]
        if key == curses.KEY_MOUSE:
            try:
                chosen = curses.getmouse()[2] - 2
            except curses.error:
                pass
        elif key in (curses.KEY_DOWN, curses.KEY_UP):
            chosen += 1 if key == curses.KEY_DOWN else -1
            moves += 1


print('chose', curses.wrapper(menu))
