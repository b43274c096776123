Route #1: 11 12 16
Route #2: 13 14
Route #3: 5 6 9
Route #4: 10 7 8 15
Cost 43875.66555233
Depots: 3 3 2 2
