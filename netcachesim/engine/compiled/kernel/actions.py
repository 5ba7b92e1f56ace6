"""The numbers by which the kernel's steps are called. `dispatch` turns a number into a call."""

# What the agenda holds, and messages carry.
WORK_DONE, SEND_FIRST_BYTE, LEAD, RECEIVE, SUPPLY, BACK_FROM_ORIGIN, RELAY, RELAY_BACK = range(8)
LOOK_UP, MACRO_SERVES, MACRO_TAKES_OVER, SENT_HOME, ASK_HOME, ASK = range(8, 14)
LOOK_UP_SHARE, ASK_FOR_MISSING, FETCH_MISSING = range(14, 17)

# What the control plane asks for.
ADVANCE, SEND, PRELOAD, PLACE, PUBLISH, QUEUE_ASKS, READ_USAGE, LOOK_AHEAD, CLOSE = range(17, 26)

# What is compiled for each eviction rule.
HOOK_HIT, HOOK_OFFER, HOOK_UNTIMED = range(3)
