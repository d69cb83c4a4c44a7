package main

import (
	"bufio"
	"fmt"
	"os"
	"sort"
	"strconv"
)

func main() {
	words := bufio.NewScanner(os.Stdin)
	words.Split(bufio.ScanWords)
	number := func() int {
		words.Scan()
		value, _ := strconv.Atoi(words.Text())
		return value
	}
	limits := func(count int) []int {
		all := make([]int, count)
		for i := range all {
			all[i] = number()
		}
		sort.Ints(all)
		return all
	}
	a, b, t := number(), number(), number()
	x, y := limits(a), limits(b)
	toys := make([][]int, b+1)
	for toy := 0; toy < t; toy++ {
		i, j := sort.SearchInts(x, number()+1), sort.SearchInts(y, number()+1)
		toys[j] = append(toys[j], i)
	}
	least := sort.Search(t+1, func(k int) bool {
		parent, minutes, room := make([]int, a+1), make([]int, a), 0
		for i := range parent {
			parent[i] = i
		}
		for j := b; j >= 0; j-- {
			for _, r := range toys[j] {
				for parent[r] != r {
					parent[r] = parent[parent[r]]
					r = parent[r]
				}
				if r == a {
					room--
				} else if minutes[r]++; minutes[r] == k {
					parent[r] = r + 1
				}
			}
			if room < 0 {
				return false
			}
			room += k
		}
		return k > 0
	})
	if least > t {
		least = -1
	}
	fmt.Println(least)
}
