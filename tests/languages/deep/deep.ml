let rec depth n = if n = 0 then 0 else depth (n - 1) + 1
let () = print_int (depth 5000000 - 4999997)
