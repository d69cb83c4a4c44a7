import Control.Monad
import Data.Array.IO
import Data.Array.Unboxed

main :: IO ()
main = do
  let count = 140 * 1024
      piece i = listArray (1, 120) (repeat i) :: UArray Int Int
  held <- newArray (0, count - 1) (piece 0) :: IO (IOArray Int (UArray Int Int))
  forM_ [0 .. 4 * count] $ \i -> writeArray held (i `mod` count) $! piece i
  readArray held 3 >>= \kept -> print (kept ! 1 `mod` count)
