depth :: Int -> Int
depth n = if n == 0 then 0 else depth (n - 1) + 1

main :: IO ()
main = print (depth 10000000 - 9999997)
