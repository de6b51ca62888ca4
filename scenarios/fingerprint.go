package scenarios

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/tausim/tausim/algos"
	"github.com/tausim/tausim/algos/catalogue"
	"github.com/tausim/tausim/internal/input"
	"github.com/tausim/tausim/internal/version"
	"github.com/tausim/tausim/scenarios/internal/config"
	"github.com/tausim/tausim/scenarios/internal/yamltree"
	"github.com/tausim/tausim/scenarios/loss"
)

// fingerprints writes out what decides a run's result. It hashes each file once.
type fingerprints struct {
	mu    sync.Mutex
	files map[string]hashedFile // by path
}

type hashedFile struct {
	sum  string
	info fs.FileInfo // from before it was read
}

// ofWorld describes all that a scenario's entries share, but for the seed.
func (f *fingerprints) ofWorld(s *config.Scenario) (string, error) {
	contents := map[string]string{}
	for _, path := range s.Files() {
		file, err := f.hash(path)
		if err != nil {
			return "", err
		}
		contents[path] = file.sum + extensions(path)
	}
	tree, err := yamltree.Parse(s.YAML(func(path string) string { return cmp.Or(contents[path], path) }), yamltree.Origin{Name: s.Name})
	if err != nil {
		return "", err
	}
	tree = tree.Without(nil, "version", "title", "description", "seed", "algorithms", "tune")
	// Deeper down, keys may be the names of nodes, whose case and order matter.
	normalise(tree)
	for _, section := range tree.Fields {
		normalise(section.Value)
	}
	return version.Program + "\n" + tree.Flow() + "\n", nil
}

// extensions returns the part of a file's name that may decide how it is read.
func extensions(path string) string {
	last := strings.ToLower(filepath.Ext(path))
	if last == ".gz" || last == ".bz2" {
		return extensions(path[:len(path)-len(last)]) + last
	}
	return last
}

// normalise sorts a map's keys, and drops those that are null.
func normalise(n *yamltree.Node) {
	n.Fields = slices.DeleteFunc(n.Fields, func(f yamltree.Field) bool { return f.Value.Kind == yamltree.Null })
	for i := range n.Fields {
		n.Fields[i].Key = yamltree.Fold(n.Fields[i].Key)
	}
	slices.SortFunc(n.Fields, func(a, b yamltree.Field) int { return strings.Compare(a.Key, b.Key) })
}

// ofEntry describes what is an entry's own.
func (f *fingerprints) ofEntry(s *config.Scenario, e *config.Entry) (string, error) {
	settings, err := Parameters(e.Settings).MarshalJSON()
	text := fmt.Sprintf("%s %d %t %s\n", e.Algorithm.Name, e.Iterations, e.Tune, settings)
	if err != nil || builtIn(e.Algorithm, s.Problem.Loss) {
		return text, err
	}
	// The user's own code changes without the version's changing.
	self, err := os.Executable()
	if err != nil {
		return "", err
	}
	program, err := f.hash(self)
	return text + program.sum, err
}

func builtIn(a algos.Algorithm, l loss.Loss) bool {
	return slices.ContainsFunc(catalogue.All(), func(known algos.Algorithm) bool { return known.Name == a.Name }) &&
		(l == nil || slices.ContainsFunc(loss.BuiltIn(), func(known loss.Loss) bool { return known.Name() == l.Name() }))
}

func (f *fingerprints) hash(path string) (hashedFile, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	file, known := f.files[path]
	if known {
		return file, nil
	}
	file, err := hashFile(path)
	if err != nil {
		return file, err
	}
	if f.files == nil {
		f.files = map[string]hashedFile{}
	}
	f.files[path] = file
	return file, nil
}

// unchanged returns an error if a file no longer holds what it was hashed with.
func (f *fingerprints) unchanged(path string) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	before := f.files[path]
	if info, err := os.Stat(path); err == nil && info.Size() == before.info.Size() && info.ModTime().Equal(before.info.ModTime()) {
		return nil
	}
	now, err := hashFile(path)
	if err != nil {
		return err
	}
	if now.sum != before.sum {
		return fmt.Errorf("%s changed while the sweep was running; run the sweep again", path)
	}
	f.files[path] = now
	return nil
}

func hashFile(path string) (hashedFile, error) {
	info, err := os.Stat(path)
	if err != nil {
		return hashedFile{}, &input.Error{Err: err}
	}
	if !info.Mode().IsRegular() {
		return hashedFile{}, input.Errorf(path, 0, "a sweep reads its files more than once, so this must be an ordinary file")
	}
	file, err := os.Open(path)
	if err != nil {
		return hashedFile{}, &input.Error{Err: err}
	}
	defer file.Close()
	sum := sha256.New()
	_, err = io.Copy(sum, file)
	return hashedFile{fmt.Sprintf("%x", sum.Sum(nil)), info}, err
}
