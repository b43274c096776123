Route #1: 3 4
Route #2: 2 1
Cost 32
