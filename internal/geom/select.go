package geom

// Keyed is an index with the number that it is ordered by.
type Keyed struct {
	Key   float64
	Index int32
}

// Select moves the item of rank k to position k, smaller keys before it and
// larger ones after it, in expected linear time.
func Select(items []Keyed, k int) {
	state := uint64(len(items))
	for lo, hi := 0, len(items)-1; lo < hi; {
		var sample [3]float64
		for i := range sample {
			state = state*6364136223846793005 + 1442695040888963407
			sample[i] = items[lo+int(state>>32*uint64(hi-lo+1)>>32)].Key
		}
		pivot := max(min(sample[0], sample[1]), min(max(sample[0], sample[1]), sample[2]))
		i, j := lo, hi
		for i <= j {
			for items[i].Key < pivot {
				i++
			}
			for items[j].Key > pivot {
				j--
			}
			if i <= j {
				items[i], items[j] = items[j], items[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			lo = i
		}
		if k < i {
			hi = j
		}
	}
}
