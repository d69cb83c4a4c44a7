package main

import "fmt"

func main() {
	held := make([][]int32, 150*1024)
	for i := 0; i < 6*len(held); i++ {
		held[i%len(held)] = append(make([]int32, 0, 250), 3)
	}
	fmt.Println(held[7][0])
}
