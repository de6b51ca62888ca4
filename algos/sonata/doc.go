// Package sonata holds SONATA and its acceleration (Tian, Scutari, Cao and Gasnikov, 2022), whose
// rounds depend on how alike the agents' Hessians are instead of on the condition number.
package sonata
