let number _ = Scanf.scanf " %d" (fun value -> value)

let limits count =
  let all = Array.init count number in
  Array.sort compare all;
  all

let rec search low high holds =
  let middle = (low + high) / 2 in
  if low = high then low
  else if holds middle then search low middle holds
  else search (middle + 1) high holds

let () =
  let a = number () in
  let b = number () in
  let t = number () in
  let x = limits a in
  let y = limits b in
  let toys = Array.make (b + 1) [] in
  for _ = 1 to t do
    let weight = number () in
    let size = number () in
    let j = search 0 b (fun j -> y.(j) > size) in
    toys.(j) <- search 0 a (fun i -> x.(i) > weight) :: toys.(j)
  done;
  let suffices k =
    let parent = Array.init (a + 1) (fun i -> i) and minutes = Array.make (a + 1) 0 in
    let rec give r =
      if parent.(r) <> r then (parent.(r) <- parent.(parent.(r)); give parent.(r))
      else begin
        minutes.(r) <- minutes.(r) + 1;
        if r < a && minutes.(r) = k then parent.(r) <- r + 1
      end in
    let rec from j = j < 0 || (List.iter give toys.(j); minutes.(a) <= (b - j) * k && from (j - 1)) in
    from b in
  let least = search 1 (t + 1) suffices in
  Printf.printf "%d\n" (if least > t then -1 else least)
