Route #1: 1 2
Route #2: 7 3 4
Route #3: 6 5
Cost 363
