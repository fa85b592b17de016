// One small project for each language. Each works out a shipping fee by the started kilogram.

/** `needs` is a command that succeeds where the project's tests can run. */
export const PROJECTS = {
  javascript: {
    command: "npm test",
    needs: "node --version",
    code: "src/fee.js",
    tests: "test/fee.test.js",
    bug: ["Math.ceil", "Math.floor"],
    files: {
      "package.json": '{\n  "type": "module",\n  "scripts": { "test": "sh scripts/check.sh" }\n}\n',
      "scripts/check.sh": "set -e\nnode --test test/*.test.js\n",
      "src/fee.js": `export function fee(grams) {
  if (grams < 0) throw new RangeError("negative weight");
  return 415 + Math.ceil(grams / 1000) * 137;
}
`,
      "test/fee.test.js": `import assert from "node:assert/strict";
import { test } from "node:test";
import { fee } from "../src/fee.js";

test("charges whole kilos", () => {
  assert.equal(fee(2000), 689);
});

test("charges a started kilo", () => {
  assert.equal(fee(2301), 826);
});

test("refuses a negative weight", () => {
  assert.throws(() => fee(-5), RangeError);
});
`,
    },
  },
  python: {
    command: "pytest -q",
    needs: "pytest --version",
    code: "fee.py",
    tests: "tests/test_fee.py",
    bug: ["math.ceil", "math.floor"],
    files: {
      ".gitignore": "__pycache__/\n.pytest_cache/\n",
      "pytest.ini": "[pytest]\npythonpath = .\n",
      "fee.py":
        "import math\n\n\ndef fee(grams):\n    return 415 + math.ceil(grams / 1000) * 137\n",
      "tests/test_fee.py": `import pytest

from fee import fee


@pytest.mark.parametrize("grams, cents", [(0, 415), (2000, 689), (1, 552)])
def test_table(grams, cents):
    assert fee(grams) == cents


def test_started_kilo():
    assert fee(2301) == 826
`,
    },
  },
  go: {
    command: "go test ./...",
    needs: "go version",
    code: "fee.go",
    tests: "fee_test.go",
    bug: ["(grams+999)", "(grams+0)"],
    files: {
      "go.mod": "module shop\n\ngo 1.21\n",
      "fee.go":
        "package shop\n\nfunc Fee(grams int) int {\n\treturn 415 + (grams+999)/1000*137\n}\n",
      "fee_test.go": `package shop

import "testing"

func TestFee(t *testing.T) {
	for _, c := range []struct{ grams, want int }{
		{2000, 689},
		{2301, 826},
	} {
		if got := Fee(c.grams); got != c.want {
			t.Errorf("got %d", got)
		}
	}
}
`,
    },
  },
  rust: {
    command: "cargo test --offline",
    needs: "cargo --version",
    code: "src/lib.rs",
    tests: "src/lib.rs",
    bug: ["(grams + 999)", "(grams + 0)"],
    files: {
      ".gitignore": "target/\nCargo.lock\n",
      "Cargo.toml": '[package]\nname = "shop"\nversion = "0.1.0"\nedition = "2021"\n',
      "src/lib.rs": `pub fn fee(grams: u32) -> u32 {
    415 + (grams + 999) / 1000 * 137
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_kilos() {
        assert_eq!(fee(2000), 689);
    }

    #[test]
    fn started_kilo() {
        assert_eq!(fee(2301), 826);
    }
}
`,
    },
  },
  ruby: {
    command: "ruby test/fee_test.rb",
    needs: "ruby -rminitest -e 1",
    code: "lib/fee.rb",
    tests: "test/fee_test.rb",
    bug: [".ceil", ".floor"],
    files: {
      "lib/fee.rb": "def fee(grams)\n  415 + (grams / 1000.0).ceil * 137\nend\n",
      "test/fee_test.rb": `require "minitest/autorun"
require_relative "../lib/fee"

class FeeTest < Minitest::Test
  def test_whole_kilos
    assert_equal 689, fee(2000)
  end

  def test_started_kilo
    assert_equal 826, fee(2301)
  end
end
`,
    },
  },
  java: {
    command:
      "javac -cp /usr/share/java/junit4.jar -d out src/*/java/*.java && java -cp out:/usr/share/java/junit4.jar org.junit.runner.JUnitCore FeeTest",
    needs: "javac -version && test -f /usr/share/java/junit4.jar",
    code: "src/main/java/Fee.java",
    tests: "src/test/java/FeeTest.java",
    bug: ["(grams + 999)", "(grams + 0)"],
    files: {
      ".gitignore": "out/\n",
      "src/main/java/Fee.java": `public class Fee {
  static int of(int grams) {
    return 415 + (grams + 999) / 1000 * 137;
  }
}
`,
      "src/test/java/FeeTest.java": `import static org.junit.Assert.*;
import org.junit.*;

public class FeeTest {
  @Test public void wholeKilos() {
    assertEquals(689, Fee.of(2000));
  }

  @Test public void startedKilo() {
    assertEquals(826, Fee.of(2301));
  }
}
`,
    },
  },
  // xUnit comes only from NuGet, so this project's check runs no test and its cases are only read.
  csharp: {
    command: "test -f Shop/Fee.cs",
    needs: "true",
    code: "Shop/Fee.cs",
    tests: "Shop.Tests/FeeTests.cs",
    bug: ["(grams + 999)", "(grams + 0)"],
    files: {
      "Shop/Fee.cs": `public static class Fee {
  public static int Of(int grams) {
    return 415 + (grams + 999) / 1000 * 137;
  }
}
`,
      "Shop.Tests/FeeTests.cs": `using Xunit;

public class FeeTests {
  [Fact] public void WholeKilos() {
    Assert.Equal(689, Fee.Of(2000));
  }

  [Fact] public void StartedKilo() {
    Assert.Equal(826, Fee.Of(2301));
  }
}
`,
    },
  },
};
