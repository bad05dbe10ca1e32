//! What is quick enough to make in a frame, but too slow to make in every frame.

use std::any::Any;
use std::cell::RefCell;
use std::rc::Rc;

use super::job::Place;

#[derive(Default)]
pub struct Memos(RefCell<Vec<Memo>>);

struct Memo {
    place: Place,
    /// The inputs and the value.
    made: Box<dyn Any>,
    is_in_use: bool,
}

impl Memos {
    pub fn get<I: PartialEq + 'static, T: 'static>(&self, place: Place, inputs: I, make: impl FnOnce() -> T) -> Rc<T> {
        for memo in self.0.borrow_mut().iter_mut().filter(|memo| memo.place == place) {
            if let Some((_, value)) = memo.made.downcast_ref::<(I, Rc<T>)>().filter(|(own, _)| *own == inputs) {
                memo.is_in_use = true;
                return value.clone();
            }
        }
        let value = Rc::new(make());
        self.0.borrow_mut().push(Memo { place, made: Box::new((inputs, value.clone())), is_in_use: true });
        value
    }

    /// Drops those that were not used since the last call.
    pub fn drop_unused(&self) {
        self.0.borrow_mut().retain_mut(|memo| std::mem::take(&mut memo.is_in_use));
    }
}
