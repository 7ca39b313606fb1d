Instance name : fleet
Authors       : the café
Solution
Route 1 : 2 4
Route 2 : 1 3
