package costmodel

import (
	"github.com/tausim/tausim/events"
	"github.com/tausim/tausim/topology"
)

// Ledger holds what a run has spent.
type Ledger struct {
	Links  []LinkAccount  // by arc
	Agents []AgentAccount // by agent
}

// LinkAccount is the traffic of one arc. Messages and Bytes include what was sent again.
type LinkAccount struct {
	Messages int64
	Bytes    Bytes
	Resent   int64          // attempts that were lost
	Queued   events.Seconds // summed over messages: time behind other messages
}

// AgentAccount is the computing of one agent.
type AgentAccount struct {
	Effort
	Busy events.Seconds
}

// Totals is the sum of a ledger.
type Totals struct {
	Messages, Resent int64
	Bytes            Bytes
	Effort
	MostCalls int64 // of the busiest agent
	// Cost is LinkCost plus the price of the computing.
	Cost, LinkCost topology.Cost
}

// NewLedger returns an empty ledger for a network.
func NewLedger(n *topology.Network) Ledger {
	return Ledger{make([]LinkAccount, n.Graph.Arcs()), make([]AgentAccount, n.AgentCount())}
}

// Totals adds the accounts up, at the prices of n and m. The cost comes from whole counts in
// a fixed order, so it does not depend on when anything was spent.
func (l *Ledger) Totals(n *topology.Network, m *Model) Totals {
	var t Totals
	for a := range l.Links {
		link := &l.Links[a]
		t.Messages += link.Messages
		t.Resent += link.Resent
		t.Bytes += link.Bytes
		t.LinkCost += Fare(n.Links[a].Price, link.Messages, link.Bytes)
	}
	t.Cost = t.LinkCost
	for i := range l.Agents {
		spent := l.Agents[i].Effort
		t.Effort.Add(spent)
		t.MostCalls = max(t.MostCalls, spent.Calls)
		t.Cost += m.processor(i).Cost(spent)
	}
	return t
}
