{-# LANGUAGE FlexibleContexts #-}
import Control.Monad
import Data.Array.ST
import Data.Array.Unboxed
import qualified Data.ByteString.Char8 as Bytes
import Data.List

search :: Int -> Int -> (Int -> Bool) -> Int
search low high holds
  | low == high = low
  | holds middle = search low middle holds
  | otherwise = search (middle + 1) high holds
  where middle = (low + high) `div` 2

-- For each number of able small robots, how many toys the weak ones have left to them by then.
leftOver :: Int -> Int -> Array Int [Int] -> UArray Int Int
leftOver k a toys = runSTUArray $ do
  left <- newArray (bounds toys) 0
  parent <- newListArray (0, a) [0 .. a] `asTypeOf` return left
  minutes <- newArray (0, a) 0 `asTypeOf` return left
  let give r = do
        above <- readArray parent r
        if above /= r
          then readArray parent above >>= \top -> writeArray parent r top >> give top
          else do
            used <- (+ 1) <$> readArray minutes r
            writeArray minutes r used
            when (r < a && used == k) $ writeArray parent r (r + 1)
  forM_ (assocs toys) $ \(able, weakest) ->
    mapM_ give weakest >> readArray minutes a >>= writeArray left able
  return left

main :: IO ()
main = do
  a : b : t : numbers <- unfoldr (Bytes.readInt . Bytes.dropWhile (< '0')) <$> Bytes.getContents
  let limits count = listArray (0, count - 1) . sort . take count :: [Int] -> UArray Int Int
      (x, y) = (limits a numbers, limits b (drop a numbers))
      ranks (weight : size : rest) =
        let i = search 0 a ((> weight) . (x !))
         in i `seq` (b - search 0 b ((> size) . (y !)), i) : ranks rest
      ranks _ = []
      toys = x `seq` y `seq` accumArray (flip (:)) [] (0, b) (ranks (drop (a + b) numbers))
      least = search 1 (t + 1) $ \k -> and [left <= able * k | (able, left) <- assocs (leftOver k a toys)]
  print (if least > t then -1 else least)
